/**
 * Runs work one piece at a time, so that a burst of it is spread out. A piece that takes longer than
 * `patienceMs` is overtaken: when the database hangs, each must fail in its own time and not in turn.
 */
export function singleFile(patienceMs: number): <Result>(work: () => Promise<Result>) => Promise<Result> {
  let last: Promise<void> = Promise.resolve();
  return (work) =>
    new Promise((resolve, reject) => {
      last = last.then(
        () =>
          new Promise((letNextGo) => {
            const timer = setTimeout(letNextGo, patienceMs);
            void work()
              .then(resolve, reject)
              .then(() => letNextGo(clearTimeout(timer)));
          }),
      );
    });
}
