import { db } from "@/lib/platform/db/client";
import { log } from "@/lib/platform/process/log";
import { writeActivity } from "./activity";
import { sessionCache } from "./cache";

// A person has a dozen browsers and apps at most. The rest are private windows that were closed.
export const MAX_SESSIONS_PER_USER = 100;

/** Runs after a sign-in, and never fails it: the next one catches up. */
export async function endLeastRecentlyUsed(userId: string, sessionCount: number): Promise<void> {
  if (sessionCount <= MAX_SESSIONS_PER_USER) return;
  sessionCache().reportUse(userId);
  await writeActivity();
  await db().$executeRaw`
    DELETE FROM "Session" WHERE id = ANY (ARRAY (
      SELECT id FROM "Session" WHERE "userId" = ${userId}::uuid
      ORDER BY "lastActiveAt" DESC, id DESC OFFSET ${MAX_SESSIONS_PER_USER}))`.catch((error: unknown) =>
    log().warn({ error }, "a user's surplus sessions were not ended"),
  );
}
