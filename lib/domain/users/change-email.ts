import { withdrawWaitingRoles } from "@/lib/domain/access/waiting-roles";
import { recordEvent, type Actor } from "@/lib/domain/audit/events";
import type { Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { queueMail } from "@/lib/domain/mail/outbox";
import { markProved, type Voucher } from "./address-proof";

/** The account that keeps an address from anyone else. A sign-up that nobody confirmed does not, and is deleted. */
export async function holderOf(tx: Transaction, email: string): Promise<User | null> {
  await tx.user.deleteMany({ where: { email, status: "pending" } });
  return tx.user.findUnique({ where: { email } });
}

/** Ends everything that hung on the user's present address. */
export async function leaveAddress(tx: Transaction, user: User, to: string, by?: Actor): Promise<void> {
  const userId = user.id;
  await tx.mailLink.deleteMany({ where: { userId } });
  const { count: contests } = await tx.addressContest.deleteMany({ where: { userId } });
  if (contests > 0) await withdrawWaitingRoles(tx, user.email);
  await tx.emailConflict.deleteMany({ where: { OR: [{ identity: { userId } }, { holderId: userId }] } });
  await recordEvent(tx, { type: "email-changed", ...by, userId, detail: { from: user.email, to } });
}

/** Moves an account to an address that has been proved, and tells the old one. */
export async function changeEmail(
  tx: Transaction,
  user: User,
  email: string,
  voucher: Voucher,
  by?: Actor,
): Promise<User> {
  await leaveAddress(tx, user, email, by);
  await queueMail(tx, user, { template: "emailChanged", values: { email } });
  return markProved(tx, { id: user.id, email }, voucher);
}
