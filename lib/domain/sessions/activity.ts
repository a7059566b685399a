import { pool } from "@/lib/platform/db/client";
import { log } from "@/lib/platform/process/log";
import { shared } from "@/lib/platform/process/shared";
import { MINUTE_MS } from "@/lib/platform/process/time";
import type { ActiveSession } from "./load";

const MAX_WRITE_INTERVAL_MS = 5 * MINUTE_MS;
const BATCH_DELAY_MS = 200;

const unwritten = shared("session-activity", () => new Map<string, number>());

/** Keeps a session from going idle. It is written rarely, in batches, and after the answer. */
export function noteActivity(session: ActiveSession): void {
  session.lastUsedAt = Date.now();
  if (session.lastUsedAt - session.lastActiveAt >= Math.min(MAX_WRITE_INTERVAL_MS, session.idleMs / 10))
    queueActivity(session);
}

/** Has the session's last use written with the next batch, however recent the last write was. */
export function queueActivity(session: ActiveSession): void {
  if (session.lastUsedAt <= session.lastActiveAt) return;
  session.lastActiveAt = session.lastUsedAt;
  if (unwritten().size === 0) setTimeout(() => void writeActivity(), BATCH_DELAY_MS).unref();
  unwritten().set(session.id, Math.max(session.lastUsedAt, unwritten().get(session.id) ?? 0));
}

export async function writeActivity(): Promise<void> {
  const [ids, times] = [[...unwritten().keys()], [...unwritten().values()].map((time) => new Date(time))];
  unwritten().clear();
  if (ids.length === 0) return;
  try {
    // Only ever an update, so it cannot bring back a session that has ended. Skipping locked rows avoids deadlocks.
    await pool().query(
      `UPDATE "Session" SET "lastActiveAt" = greatest("lastActiveAt", used.at)
       FROM unnest($1::uuid[], $2::timestamptz[]) AS used (session, at)
       WHERE id = used.session AND id = ANY (ARRAY (SELECT id FROM "Session" WHERE id = ANY ($1) FOR NO KEY UPDATE SKIP LOCKED))`,
      [ids, times],
    );
  } catch (error) {
    log().warn({ error }, "session activity was not written");
  }
}
