import { config } from "@/lib/platform/config/config";
import { z } from "zod";
import { answeringAs, isPrivateName, probeProvider } from "@/lib/domain/providers/doctor";
import { serverUrl } from "@/lib/domain/providers/endpoints";
import { GOOGLE_ENDPOINTS } from "./client";
import { googleConsoleValues } from "./console";
import { isSound, type Examination } from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { ok, warning, error, unknown } = findingsOf("google");

const CLIENT_ID = /^[\w-]+\.apps\.googleusercontent\.com$/;
const WHERE = "an OAuth client of type Web application, at https://console.cloud.google.com/auth/clients";

/** Slips in Google's credentials that their shapes give away. */
export function findGoogleSlips(id: string | undefined, secret: string | undefined): Finding[] {
  const copyId = `Set GOOGLE_OAUTH_CLIENT_ID to the client ID of ${WHERE}. It ends in .apps.googleusercontent.com.`;
  const copySecret = "Set GOOGLE_OAUTH_CLIENT_SECRET to that client's secret, which begins with GOCSPX-.";
  const secretIsAnId = secret !== undefined && CLIENT_ID.test(secret);

  if (!id) return secret ? [error("Google's client secret is set without its client ID.", copyId)] : [];
  if (id.startsWith("AIza"))
    return [error("GOOGLE_OAUTH_CLIENT_ID holds an API key, not a client ID.", copyId)];
  if (secretIsAnId && !CLIENT_ID.test(id)) {
    return [
      error(
        "Google's client ID and secret are swapped.",
        "Exchange GOOGLE_OAUTH_CLIENT_ID and GOOGLE_OAUTH_CLIENT_SECRET. If the hub has run like this, its pages showed the secret: make a new one.",
      ),
    ];
  }
  if (id.startsWith("GOCSPX-")) return [error("GOOGLE_OAUTH_CLIENT_ID holds a client secret.", copyId)];
  if (!CLIENT_ID.test(id)) return [error("GOOGLE_OAUTH_CLIENT_ID is not a client ID.", copyId)];
  if (secretIsAnId) return [error("GOOGLE_OAUTH_CLIENT_SECRET holds a client ID.", copySecret)];
  if (secret?.startsWith("AIza")) return [error("GOOGLE_OAUTH_CLIENT_SECRET holds an API key.", copySecret)];
  return [];
}

export function checkGoogle(examination: Examination): Finding[] {
  const settings = config();
  const { GOOGLE_OAUTH_CLIENT_ID: id, GOOGLE_OAUTH_CLIENT_SECRET: secret, FOYER_ORIGIN: hub } = settings;
  if (!settings.GOOGLE_OAUTH_ENABLED) return [ok("Google is turned off.")];

  const findings = findGoogleSlips(id, secret);
  if (!settings.GOOGLE_NATIVE_CLIENT_IDS.every((native) => CLIENT_ID.test(native))) {
    findings.push(
      error(
        "GOOGLE_NATIVE_CLIENT_IDS holds something that is not a client ID.",
        "List the apps' client IDs, separated by commas. Each ends in .apps.googleusercontent.com.",
      ),
    );
  }
  if (findings.length > 0) return findings;
  if (!id) {
    return [
      warning(
        "GOOGLE_OAUTH_CLIENT_ID is not set, so the Google button is disabled.",
        `Set it to the client ID of ${WHERE}, or set GOOGLE_OAUTH_ENABLED=false.`,
      ),
    ];
  }

  findings.push(
    secret
      ? ok("The client ID and secret are well formed.")
      : warning(
          "Without a client secret, Google sign-in works only where Google's script loads.",
          "Set GOOGLE_OAUTH_CLIENT_SECRET to add the redirect flow.",
        ),
  );
  if (settings.FOYER_SIMULATOR_URL || !isSound(examination, "FOYER_ORIGIN")) return findings;
  const { origins, redirectUri } = googleConsoleValues(hub);
  findings.push(
    isPrivateName(hub.hostname)
      ? error(
          `Google's console refuses ${hub.hostname}.`,
          "Use http://localhost:PORT, or a domain of your own.",
        )
      : unknown(
          "Only Google knows what is registered for the client, and whether the secret is its own.",
          `In Google's console, check the JavaScript origin ${origins.join(" and ")} and the redirect URI ${redirectUri}. Then sign in once.`,
        ),
  );
  return findings;
}

export async function checkGoogleKeys(examination: Examination): Promise<Finding[]> {
  const { GOOGLE_OAUTH_ENABLED, GOOGLE_OAUTH_CLIENT_ID, GOOGLE_NATIVE_CLIENT_IDS } = config();
  if (!GOOGLE_OAUTH_ENABLED || !(GOOGLE_OAUTH_CLIENT_ID ?? GOOGLE_NATIVE_CLIENT_IDS[0])) return [];
  const name = answeringAs("Google");
  return probeProvider({ id: "google", name }, examination, {
    what: `The key endpoint of ${name}`,
    url: serverUrl(GOOGLE_ENDPOINTS.keys),
    answer: z
      .record(z.string(), z.string().startsWith("-----BEGIN"))
      .refine((certificates) => Object.keys(certificates).length > 0),
  });
}
