import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { SECOND_MS } from "@/lib/platform/process/time";

const HARMLESS_BYTES = 140e6;
const MAX_SIZE_OVER_USE = 1.3;

function isFragmented(): boolean {
  const old = getHeapSpaceStatistics().find(({ space_name }) => space_name === "old_space");
  return !!old && old.space_size > Math.max(HARMLESS_BYTES, MAX_SIZE_OVER_USE * old.space_used_size);
}

/**
 * With memory to spare, V8 lets its heap grow to four times what is alive, and leaves the holes between cached
 * sessions open. Optimising for size closes them but halves the speed of a first sight, so it is on only as needed.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=20");
  let isCompacting = false;
  setInterval(() => {
    if (isFragmented() === isCompacting) return;
    isCompacting = !isCompacting;
    setFlagsFromString(isCompacting ? "--optimize-for-size" : "--no-optimize-for-size");
  }, SECOND_MS).unref();
}
