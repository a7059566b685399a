import { log } from "./log";

export interface Repeater {
  /** Runs the work now, or again as soon as the current run ends. */
  wake(): void;
  stop(): Promise<void>;
}

/** Runs `work` now and then after every pause, never twice at once. A failure is logged and retried. */
export function repeat(name: string, pauseMs: number, work: (stop: AbortSignal) => Promise<void>): Repeater {
  const stopping = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let running: Promise<void> | undefined;
  let isWanted = false;

  function wake(): void {
    isWanted = running !== undefined;
    if (running || stopping.signal.aborted) return;
    clearTimeout(timer);
    running = work(stopping.signal)
      .catch((error: unknown) => log().warn({ job: name, error }, "background job failed"))
      .finally(() => {
        running = undefined;
        timer = setTimeout(wake, isWanted ? 0 : pauseMs).unref();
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
