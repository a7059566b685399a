import { SECOND_MS } from "@/lib/platform/process/time";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { ok, warning, error } = findingsOf("clock");

// A two-factor code lasts 30 s.
const ERROR_SECONDS = 30;
const WARNING_SECONDS = 5;

/** Compares this machine's clock with a time that `source` gave between `askedAt` and now. */
export function compareClocks(source: string, theirs: Date, askedAt: number): Finding {
  const behindMs = theirs.getTime() - Date.now();
  const aheadMs = askedAt - theirs.getTime();
  const seconds = Math.round(Math.max(behindMs, aheadMs) / SECOND_MS);
  if (seconds < WARNING_SECONDS) return ok(`The clock agrees with ${source}'s.`);
  return (seconds < ERROR_SECONDS ? warning : error)(
    `The clock is ${seconds} s ${behindMs > 0 ? "behind" : "ahead of"} ${source}'s. Tokens and two-factor codes depend on it.`,
    "Turn on time synchronisation where it is off, for example with: timedatectl set-ntp true",
  );
}
