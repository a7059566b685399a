import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import type { Provider } from "@/lib/platform/db/generated/enums";
import { isFoyerError } from "@/lib/platform/http/errors";
import { callProvider } from "@/lib/platform/http/outside-call";
import { PROVIDER_NAMES } from "@/lib/domain/methods/proof";
import { endpoint, isEnabled } from "@/lib/domain/methods/providers";
import { compareClocks } from "./clock";
import {
  isSound,
  mayReach,
  skippedForSettings,
  skippedOffline,
  type Examination,
} from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const KEY_COUNT: Record<Provider, z.ZodType<number>> = {
  google: z
    .record(z.string(), z.string().startsWith("-----BEGIN"))
    .transform((certificates) => Object.keys(certificates).length),
  apple: z.object({ keys: z.array(z.object({ kid: z.string() })) }).transform(({ keys }) => keys.length),
};

function isInUse(provider: Provider): boolean {
  const settings = config();
  const clientIds =
    provider === "google"
      ? [settings.GOOGLE_OAUTH_CLIENT_ID, ...settings.GOOGLE_NATIVE_CLIENT_IDS]
      : [settings.APPLE_CLIENT_ID, ...settings.APPLE_NATIVE_CLIENT_IDS];
  return isEnabled(provider) && clientIds.some(Boolean);
}

/** Fetches a provider's signing keys, and reads the time off its answer. */
export async function checkProviderKeys(provider: Provider, examination: Examination): Promise<Finding[]> {
  if (!isInUse(provider)) return [];
  const { ok, error } = findingsOf(provider);
  const name = config().FOYER_SIMULATOR_URL
    ? `the ${PROVIDER_NAMES[provider]} simulator`
    : PROVIDER_NAMES[provider];
  const what = `The key endpoint of ${name}`;
  if (!isSound(examination, "FOYER_SIMULATOR_URL")) return [skippedForSettings(provider, what)];
  const url = new URL(endpoint(`${provider}Keys`));
  if (!mayReach(examination, url.hostname)) return [skippedOffline(provider, what)];

  const askedAt = Date.now();
  try {
    const { headers } = await callProvider({
      url: url.href,
      answer: KEY_COUNT[provider].refine((count) => count > 0),
      failure: "PROVIDER_UNAVAILABLE",
    });
    // A cache may keep the date of the answer that it stored, and then says how old that is.
    const date = new Date(headers.get("date") ?? "");
    const aged = new Date(date.getTime() + Number(headers.get("age")) * 1000);
    const nearest = Math.abs(aged.getTime() - askedAt) < Math.abs(date.getTime() - askedAt) ? aged : date;
    const clock = Number.isNaN(nearest.getTime()) ? [] : [compareClocks(name, nearest, askedAt)];
    return [ok(`${what} answers.`), ...clock];
  } catch (failure) {
    if (!isFoyerError(failure)) throw failure;
    return [
      error(
        `${what} fails, so nobody can sign in with it: ${String(failure.details.reason)}.`,
        `Let this machine reach ${url.origin}: check DNS, the firewall and the CA certificates.`,
      ),
    ];
  }
}
