import { serverUrl } from "@/lib/domain/providers/endpoints";
import { config } from "@/lib/platform/config/config";
import { isSound, mayReach, type Examination } from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";
import { pool } from "@/lib/platform/db/client";
import { isFoyerError } from "@/lib/platform/http/errors";
import { DAY_MS } from "@/lib/platform/process/time";
import { EVENT_MEMORY_MS, EVENTS_CONFIGURATION_URL, fetchTransmitter } from "./security-events";

const { ok, error } = findingsOf("google events");

/** The hub has no key with which to ask Google about the stream, so this tells only what has arrived. */
export async function checkGoogleEvents(examination: Examination): Promise<Finding[]> {
  const { GOOGLE_OAUTH_ENABLED, GOOGLE_OAUTH_CLIENT_ID, GOOGLE_NATIVE_CLIENT_IDS } = config();
  if (!GOOGLE_OAUTH_ENABLED || !(GOOGLE_OAUTH_CLIENT_ID ?? GOOGLE_NATIVE_CLIENT_IDS[0])) return [];
  const { rows } = await pool().query<{ last: Date | null }>(
    `SELECT max("receivedAt") AS last FROM "ProviderEvent" WHERE provider = 'google'`,
  );
  const last = rows[0]?.last;
  if (!last) {
    return [
      ok(
        `No security event has come from Google in ${EVENT_MEMORY_MS / DAY_MS} days. They are optional: foyer google-events registers and tests them.`,
      ),
    ];
  }
  return [
    ok(
      `Google's last security event came on ${last.toISOString().slice(0, 10)}. foyer google-events test shows whether they still do.`,
    ),
    ...(await checkConfiguration(examination)),
  ];
}

async function checkConfiguration(examination: Examination): Promise<Finding[]> {
  const { hostname, origin } = new URL(serverUrl(EVENTS_CONFIGURATION_URL));
  if (!isSound(examination, "FOYER_SIMULATOR_URL") || !mayReach(examination, hostname)) return [];
  try {
    await fetchTransmitter();
    return [];
  } catch (failure) {
    if (!isFoyerError(failure)) throw failure;
    return [
      error(
        `Google's security events cannot be verified: ${String(failure.details.reason)}.`,
        `Let this machine reach ${origin}: check DNS, the firewall and the CA certificates.`,
      ),
    ];
  }
}
