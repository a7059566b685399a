import { once } from "node:events";
import { config } from "@/lib/platform/config/config";
import { db } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { log } from "@/lib/platform/process/log";

// With FOYER_DATABASE_QUIET_AFTER, an idle hub stops asking, so that a serverless database can go to sleep.
// To the cache this is a lost connection: it answers nothing until it has been emptied and notices arrive again.

/** A background job that looks whether the hub has been idle for long enough. */
export async function goQuietIfIdle(): Promise<void> {
  // A command stops the embedded database when it finds no hub connected to it.
  const quietAfterMs = config().DATABASE_URL ? config().FOYER_DATABASE_QUIET_AFTER : undefined;
  const isIdle = (): boolean => quietAfterMs !== undefined && notices().unusedForMs() >= quietAfterMs;
  if (notices().isQuiet || !isIdle() || (await isDeliveryPending())) return;
  // A request may have come meanwhile.
  if (!isIdle()) return;
  notices().goQuiet();
  log().info("the hub is idle, and leaves the database alone until the next request");
}

async function isDeliveryPending(): Promise<boolean> {
  const mails = await db().mail.count({ where: { nextTryAt: { not: null } } });
  return mails > 0 || (await db().appleRevocation.count()) > 0;
}

/** Holds a background job back while the hub is quiet. The next request lets it run. */
export function unlessQuiet(
  work: (stop: AbortSignal) => Promise<void>,
): (stop: AbortSignal) => Promise<void> {
  return async (stop) => {
    if (notices().isQuiet) await once(notices(), "awake", { signal: stop }).catch(() => undefined);
    if (!stop.aborted) await work(stop);
  };
}
