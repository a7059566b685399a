import { config } from "@/lib/platform/config/config";
import { pool } from "@/lib/platform/db/client";
import { DAY_MS, fromNow, HOUR_MS } from "@/lib/platform/process/time";
import { EVENT_MEMORY_MS } from "@/lib/domain/providers/google/security-events";
import { lifetimesFor } from "@/lib/domain/sessions/lifetimes";

// Small enough that no statement holds locks, or floods the change notices, for long.
const BATCH_SIZE = 1000;
const UNCONFIRMED_SIGN_UP_MS = 7 * DAY_MS;

function sweeps(): [table: string, condition: string, limit: Date | number][] {
  return [
    ["Session", `"expiresAt" < $1`, new Date()],
    ["Session", `remember AND "lastActiveAt" < $1`, fromNow(-lifetimesFor(true).idleMs - HOUR_MS)],
    ["Session", `NOT remember AND "lastActiveAt" < $1`, fromNow(-lifetimesFor(false).idleMs - HOUR_MS)],
    ["SessionToken", `"expiresAt" < $1`, new Date()],
    ["Handoff", `"expiresAt" < $1`, new Date()],
    ["SiteKey", `"expiresAt" < $1`, new Date()],
    // Attempts and links outlast their use, so that a late arrival still gets its return URL.
    ["Attempt", `"expiresAt" < $1`, fromNow(-2 * HOUR_MS)],
    ["MailLink", `"expiresAt" < $1`, fromNow(-UNCONFIRMED_SIGN_UP_MS)],
    [
      "User",
      `status = 'pending' AND "createdAt" < $1
       AND NOT EXISTS (SELECT FROM "MailLink" WHERE "userId" = "User".id AND "expiresAt" > now())`,
      fromNow(-UNCONFIRMED_SIGN_UP_MS),
    ],
    ["Mail", `"nextTryAt" IS NULL AND "createdAt" < $1`, fromNow(-30 * DAY_MS)],
    // Until then an expired one can be sent again.
    ["Invitation", `"expiresAt" < $1`, fromNow(-30 * DAY_MS)],
    ["KnownSource", `"lastSeenAt" < $1`, fromNow(-180 * DAY_MS)],
    ["ProviderEvent", `"receivedAt" < $1`, fromNow(-EVENT_MEMORY_MS)],
    ["RateLimit", `expire < $1`, Date.now()],
    ["AuditEvent", `at < $1`, fromNow(-config().FOYER_AUDIT_RETENTION)],
  ];
}

/** Nothing depends on this for its correctness: every check looks at the time itself. */
export async function deleteExpiredRows(stop?: AbortSignal): Promise<void> {
  for (const [table, condition, limit] of sweeps()) {
    const batch = `SELECT ctid FROM "${table}" WHERE ${condition} LIMIT ${BATCH_SIZE} FOR UPDATE SKIP LOCKED`;
    for (let deleted = BATCH_SIZE; deleted === BATCH_SIZE && !stop?.aborted;) {
      deleted =
        (await pool().query(`DELETE FROM "${table}" WHERE ctid = ANY (ARRAY (${batch}))`, [limit]))
          .rowCount ?? 0;
    }
  }
}
