import { createHmac } from "node:crypto";
import { keysFor } from "@/lib/platform/crypto/keys";
import { db, type Transaction } from "@/lib/platform/db/client";
import { MINUTE_MS } from "@/lib/platform/process/time";

// Providers lock an account after a few refused logins. So one refusal pauses the logins of every instance,
// by a row in the table of rate limits whose points count the refusals.

const KEY_PREFIX = "smtpLogin:";
const FIRST_PAUSE_MS = MINUTE_MS;
const LONGEST_PAUSE_MS = 30 * MINUTE_MS;

/** By URL, so that an instance with the corrected one does not wait. Keyed, since the URL holds a password. */
function pauseKey(url: string): string {
  const hmac = createHmac("sha256", keysFor("smtp-login")[0]?.password ?? "");
  return KEY_PREFIX + hmac.update(url).digest("base64url");
}

/** When a pause has run out, one caller gets to try, and the others wait for the result. */
export async function takeTurnToLogIn(url: string): Promise<boolean> {
  const key = pauseKey(url);
  if (!(await db().rateLimit.findUnique({ where: { key } }))) return true;
  const { count } = await db().rateLimit.updateMany({
    where: { key, expire: { lte: Date.now() } },
    data: { expire: Date.now() + FIRST_PAUSE_MS },
  });
  return count === 1;
}

/** Returns when the next login may be tried. */
export async function noteRefusedLogin(url: string): Promise<Date> {
  const key = pauseKey(url);
  const { points } = await db().rateLimit.upsert({
    where: { key },
    create: { key, points: 1, expire: Date.now() + FIRST_PAUSE_MS },
    update: { points: { increment: 1 } },
  });
  const expire = Date.now() + Math.min(5 ** (points - 1) * FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
  await db().rateLimit.updateMany({ where: { key }, data: { expire } });
  return new Date(expire);
}

export async function noteAcceptedLogin(url: string): Promise<void> {
  await db().rateLimit.deleteMany({ where: { key: pauseKey(url) } });
}

/** For when a person may have mended the account at the mail server. */
export async function endLoginPause(tx: Transaction = db()): Promise<void> {
  await tx.rateLimit.deleteMany({ where: { key: { startsWith: KEY_PREFIX } } });
}
