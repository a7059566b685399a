import pLimit from "p-limit";

type InTurn = <Result>(work: () => Promise<Result>) => Promise<Result>;

/**
 * Spreads out a burst by running it one piece at a time. It refuses nothing, and holds nothing for longer than
 * `patienceMs` times `maxLength`: a slow piece is overtaken, and one that finds the line full starts at once.
 */
export function oneAtATime({ patienceMs, maxLength }: { patienceMs: number; maxLength: number }): InTurn {
  const line = pLimit(1);
  return (work) => {
    if (line.pendingCount >= maxLength) return work();
    return new Promise((resolve, reject) => {
      void line(
        () =>
          new Promise<void>((letNextGo) => {
            const timer = setTimeout(letNextGo, patienceMs);
            void work()
              .then(resolve, reject)
              .then(() => letNextGo(clearTimeout(timer)));
          }),
      );
    });
  };
}
