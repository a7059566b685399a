// What the providers' checks have in common.
import type { z } from "zod";
import { compareClocks } from "@/lib/platform/config/clock";
import { config } from "@/lib/platform/config/config";
import {
  isSound,
  mayReach,
  skippedForSettings,
  skippedOffline,
  type Examination,
} from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import { isFoyerError } from "@/lib/platform/http/errors";
import { callProvider } from "@/lib/platform/http/outside-call";
import { callbackUrl, type Provider } from "./provider";

/** Google's and Apple's consoles want a name under a public top-level domain. */
export function isPrivateName(hostname: string): boolean {
  return /\.(localhost|test|local|internal|invalid|example)$/.test(hostname);
}

interface Probe<Value> {
  /** Such as "The key endpoint of Google". */
  what: string;
  url: string;
  form?: Record<string, string>;
  answer: z.ZodType<Value>;
  /** What to do when it answers, but not as expected. */
  fix?: string;
  judge?: (value: Value) => Finding[];
}

/** A built-in provider's name, as the doctor should call what answers for it. */
export function answeringAs(name: string): string {
  return config().FOYER_SIMULATOR_URL ? `the ${name} simulator` : name;
}

/** Asks one of a provider's endpoints, and reads the time off its answer. */
export async function probeProvider<Value>(
  { id, name }: Pick<Provider, "id" | "name">,
  examination: Examination,
  { what, url, form, answer, fix, judge }: Probe<Value>,
): Promise<Finding[]> {
  const { ok, error } = findingsOf(id);
  if (!isSound(examination, "FOYER_SIMULATOR_URL")) return [skippedForSettings(id, what)];
  const { hostname, origin } = new URL(url);
  if (!mayReach(examination, hostname)) return [skippedOffline(id, what)];

  const askedAt = Date.now();
  try {
    const { value, headers } = await callProvider({ url, form, answer, failure: "PROVIDER_UNAVAILABLE" });
    // A cache may keep the date of the answer that it stored, and then says how old that is.
    const date = new Date(headers.get("date") ?? "");
    const aged = new Date(date.getTime() + Number(headers.get("age")) * 1000);
    const nearest = Math.abs(aged.getTime() - askedAt) < Math.abs(date.getTime() - askedAt) ? aged : date;
    const clock = Number.isNaN(nearest.getTime()) ? [] : [compareClocks(name, nearest, askedAt)];
    return [ok(`${what} answers.`), ...(judge?.(value) ?? []), ...clock];
  } catch (failure) {
    if (!isFoyerError(failure)) throw failure;
    const reason = String(failure.details.reason);
    const reach = `Let this machine reach ${origin}: check DNS, the firewall and the CA certificates.`;
    return [
      error(
        `${what} fails, so nobody can sign in with it: ${reason}.`,
        fix && !reason.includes("reached") ? fix : reach,
      ),
    ];
  }
}

/** For a provider that is shown only when it is set up. Nothing, if the operator has not begun to. */
export function checkSetUp(
  { id, name, isWanted, missingSettings }: Provider,
  { refused }: Examination,
  where: string,
): Finding[] {
  const { error, unknown } = findingsOf(id);
  const missing = missingSettings.filter((setting) => !refused.has(setting));
  if (!isWanted || missing.length < missingSettings.length) return [];
  if (missing.length > 0)
    return [
      error(
        `${name} is not shown, for lack of ${missing.join(" and ")}.`,
        `Copy what is missing from ${where}.`,
      ),
    ];
  return [
    unknown(
      `Only ${name} knows what is registered for the client, and whether the secret is its own and still valid.`,
      `In ${where}, check the redirect URI ${callbackUrl(id)}. Then sign in once.`,
    ),
  ];
}
