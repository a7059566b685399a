import { isLoopback } from "./domains";
import type { Environment } from "./environment";
import { codeOf, findingsOf, type Finding } from "./finding";

/** What the checks need besides `config()`. */
export interface Examination {
  /** The settings as they were written. */
  environment: Environment;
  /** Settings that were refused. `config()` holds stand-ins for them, which no check may report on. */
  refused: ReadonlySet<string>;
  offline: boolean;
}

// Leaves room within the 5 s that an outside call may take.
export const CHECK_TIMEOUT_MS = 4800;

export function isSound({ refused }: Examination, ...names: string[]): boolean {
  return names.every((name) => !refused.has(name));
}

export function mayReach({ offline }: Examination, host: string): boolean {
  return !offline || isLoopback(host);
}

export function skippedOffline(check: string, what: string): Finding {
  return findingsOf(check).unknown(
    `${what} was not checked, because it is not on this machine.`,
    "Run foyer doctor without --offline and without FOYER_SIMULATOR_URL.",
  );
}

export function skippedForSettings(check: string, what: string): Finding {
  return findingsOf(check).unknown(
    `${what} was not checked, because a setting that it needs is not valid.`,
    "Correct the settings and run foyer doctor again.",
  );
}

/** Runs one check. It neither throws nor outlasts the time limit, at which `signal` aborts. */
export async function bounded(
  check: string,
  work: (signal: AbortSignal) => Promise<Finding[]> | Finding[],
): Promise<Finding[]> {
  const { warning, unknown } = findingsOf(check);
  const limit = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timedOut = new Promise<Finding[]>((resolve) => {
    const fix = "Check that the service runs and that no firewall drops this machine's connections to it.";
    timer = setTimeout(
      () => resolve([warning("The check got no answer within 5 s.", fix)]),
      CHECK_TIMEOUT_MS,
    );
  });
  try {
    return await Promise.race([work(limit.signal), timedOut]);
  } catch (error) {
    return [unknown(`The check failed (${codeOf(error)}).`, "Correct the other findings and run it again.")];
  } finally {
    clearTimeout(timer);
    limit.abort();
  }
}
