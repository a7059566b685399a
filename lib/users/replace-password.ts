import type { Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import { queueMail } from "@/lib/mail/outbox";
import { endUserSessions } from "@/lib/sessions/revoke";

/** Whoever knew the old password, or holds an older link, is shut out. */
export async function replacePassword(
  tx: Transaction,
  user: User,
  passwordHash: string,
  keepSessionId?: string,
): Promise<User> {
  await endUserSessions(tx, user.id, keepSessionId);
  await tx.mailLink.deleteMany({ where: { userId: user.id } });
  await tx.familiarSource.deleteMany({ where: { userId: user.id } });
  await queueMail(tx, user, { template: user.passwordHash ? "passwordChanged" : "passwordAdded" });
  return tx.user.update({ where: { id: user.id }, data: { passwordHash } });
}
