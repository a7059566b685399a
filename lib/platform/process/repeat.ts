import { log } from "./log";
import { MINUTE_MS, SECOND_MS } from "./time";

const FIRST_RETRY_MS = 2 * SECOND_MS;
const LAST_RETRY_MS = MINUTE_MS;

export interface Repeater {
  /** Runs the work now, or again as soon as the current run ends. */
  wake(): void;
  stop(): Promise<void>;
}

/**
 * Runs `work` now and then after every pause, never twice at once.
 * A failure is logged and retried within a minute, however long the pause.
 */
export function repeat(name: string, pauseMs: number, work: (stop: AbortSignal) => Promise<void>): Repeater {
  const stopping = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let running: Promise<void> | undefined;
  let isWanted = false;
  let failures = 0;

  function wake(): void {
    isWanted = running !== undefined;
    if (running || stopping.signal.aborted) return;
    clearTimeout(timer);
    running = work(stopping.signal)
      .then(() => void (failures = 0))
      .catch((error: unknown) => {
        failures++;
        log().warn({ job: name, error }, "background job failed");
      })
      .finally(() => {
        running = undefined;
        const retryMs =
          failures > 0 ? Math.min(2 ** (failures - 1) * FIRST_RETRY_MS, LAST_RETRY_MS) : Infinity;
        timer = setTimeout(wake, isWanted ? 0 : Math.min(pauseMs, retryMs)).unref();
      });
  }

  wake();
  return {
    wake,
    async stop() {
      stopping.abort();
      await running;
    },
  };
}
