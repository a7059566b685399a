import { db } from "@/lib/platform/db/client";
import type { Mail } from "@/lib/platform/db/generated/client";
import { DAY_MS, fromNow, HOUR_MS, MINUTE_MS, SECOND_MS } from "@/lib/platform/process/time";

// A mail is leased by moving its next try ahead, again and again while it is being sent. So if an instance is
// killed, another sends its mail after this long.
export const LEASE_MS = 30 * SECOND_MS;
const GIVE_UP_AFTER_MS = 3 * DAY_MS;
const EARLY_PAUSE_MS = 15 * SECOND_MS;
const LATE_PAUSE_MS = 5 * MINUTE_MS;

/** Every lease counts a try, so this matches nothing once another instance has taken the mail over. */
const stillLeased = ({ id, tries }: Mail): Pick<Mail, "id" | "tries"> => ({ id, tries });

export async function leaseDueMail(exceptIds: string[]): Promise<Mail | undefined> {
  const [mail] = await db().$queryRaw<Mail[]>`
    UPDATE "Mail" SET "nextTryAt" = ${fromNow(LEASE_MS)}, tries = tries + 1
    WHERE id = (SELECT id FROM "Mail" WHERE "nextTryAt" <= ${new Date()} AND id <> ALL (${exceptIds}::uuid[])
                ORDER BY "nextTryAt" LIMIT 1 FOR UPDATE SKIP LOCKED)
    RETURNING *`;
  return mail;
}

/** False if the mail was discarded or taken over. */
export async function renewLease(mail: Mail): Promise<boolean> {
  const data = { nextTryAt: fromNow(LEASE_MS) };
  return (await db().mail.updateMany({ where: stillLeased(mail), data })).count === 1;
}

export async function removeMail({ id }: Mail): Promise<void> {
  await db().mail.deleteMany({ where: { id } });
}

export async function endLease(
  mail: Mail,
  data: Pick<Mail, "nextTryAt"> & Partial<Pick<Mail, "lastError" | "tries">>,
): Promise<void> {
  await db().mail.updateMany({ where: stillLeased(mail), data });
}

/** Null once the mail is too old. A server that answers with refusals is asked less often than a dead one. */
export function nextTryOf(
  { createdAt, tries }: Pick<Mail, "createdAt" | "tries">,
  { wasRefused }: { wasRefused: boolean },
): Date | null {
  const ageMs = Date.now() - createdAt.getTime();
  if (ageMs > GIVE_UP_AFTER_MS) return null;
  const longestPauseMs =
    wasRefused || ageMs >= HOUR_MS ? Math.max(ageMs / 4, EARLY_PAUSE_MS) : EARLY_PAUSE_MS;
  return fromNow(Math.min(2 ** (tries - 1) * SECOND_MS, longestPauseMs, LATE_PAUSE_MS));
}

/** For a mail that waits for the login: looking at it again costs the mail server nothing. */
export function nextLookAt(mail: Mail): Date | null {
  return nextTryOf({ ...mail, tries: Infinity }, { wasRefused: false });
}
