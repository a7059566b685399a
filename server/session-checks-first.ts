const waiting: (() => void)[] = [];
let pausedAt = 0;

/** Works for as long as everything else just did, so that neither side can starve the other. */
function startSome(): void {
  const now = performance.now();
  const until = now + (now - pausedAt);
  do waiting.shift()?.();
  while (waiting.length > 0 && performance.now() < until);
  if (waiting.length > 0) pause();
}

function pause(): void {
  pausedAt = performance.now();
  setImmediate(startSome);
}

/** Starts a burst of slow requests a few at a time, so that the session checks behind it get in between. */
export function letSessionChecksGoFirst(start: () => void): void {
  if (waiting.push(start) === 1) pause();
}
