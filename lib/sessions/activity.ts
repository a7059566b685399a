import { pool } from "@/lib/db/client";
import { log } from "@/lib/process/log";
import { shared } from "@/lib/process/shared";
import { MINUTE_MS } from "@/lib/process/time";
import type { ActiveSession } from "./load";

const MAX_WRITE_INTERVAL_MS = 5 * MINUTE_MS;
const BATCH_DELAY_MS = 200;

const unwritten = shared("session-activity", () => new Set<string>());

/** Keeps a session from going idle. It is written rarely, in batches, and after the answer. */
export function noteActivity(session: ActiveSession): void {
  const now = Date.now();
  if (now - session.lastActiveAt < Math.min(MAX_WRITE_INTERVAL_MS, session.idleMs / 10)) return;
  session.lastActiveAt = now;
  if (unwritten().size === 0) setTimeout(() => void writeActivity(), BATCH_DELAY_MS).unref();
  unwritten().add(session.id);
}

export async function writeActivity(): Promise<void> {
  const ids = [...unwritten()];
  unwritten().clear();
  if (ids.length === 0) return;
  try {
    // Only ever an update, so it cannot bring back a session that has ended. Skipping locked rows avoids deadlocks.
    await pool().query(
      `UPDATE "Session" SET "lastActiveAt" = greatest("lastActiveAt", $2)
       WHERE id = ANY (ARRAY (SELECT id FROM "Session" WHERE id = ANY ($1) FOR NO KEY UPDATE SKIP LOCKED))`,
      [ids, new Date()],
    );
  } catch (error) {
    log().warn({ error }, "session activity was not written");
  }
}
