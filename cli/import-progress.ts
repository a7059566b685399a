const WIDTH = 30;
const ERASE_LINE = "\r\x1b[K";

export interface ProgressBar {
  show: (phase: string, fraction: number) => void;
  clear: () => void;
}

/** Draws on a terminal only, so that logs and pipes stay clean. */
export function progressBar(stream: { isTTY?: boolean; write(text: string): unknown }): ProgressBar {
  let shown = "";
  function draw(text: string): void {
    if (stream.isTTY && text !== shown) stream.write(ERASE_LINE + (shown = text));
  }
  return {
    show(phase, fraction) {
      const filled = "#".repeat(Math.floor(fraction * WIDTH));
      draw(`${phase.padEnd(9)} [${filled.padEnd(WIDTH)}] ${Math.floor(fraction * 100)}%`);
    },
    clear: () => draw(""),
  };
}
