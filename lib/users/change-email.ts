import { recordEvent } from "@/lib/audit/events";
import type { Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import { queueMail } from "@/lib/mail/outbox";

/** Moves an account to an address that has been proved, and tells the old one. */
export async function changeEmail(tx: Transaction, user: User, email: string): Promise<User> {
  await tx.mailLink.deleteMany({ where: { userId: user.id } });
  await tx.emailConflict.deleteMany({
    where: { OR: [{ identity: { userId: user.id } }, { holderId: user.id }] },
  });
  await recordEvent(tx, { type: "email-changed", userId: user.id, detail: { from: user.email, to: email } });
  await queueMail(tx, user, { template: "emailChanged", values: { email } });
  return tx.user.update({ where: { id: user.id }, data: { email, emailVerified: true } });
}
