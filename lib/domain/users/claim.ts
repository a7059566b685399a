import type { Transaction } from "@/lib/platform/db/client";
import type { Prisma, User } from "@/lib/platform/db/generated/client";
import { endUserSessions } from "@/lib/domain/sessions/revoke";
import { isWeaklyHeld, markProved, type Voucher } from "./address-proof";
import { distrustWaysIn, removeCredentials } from "./credentials";

/** Blanks all that a sign-up which nobody confirmed has put on an account. Anyone could have typed it. */
export const NOTHING_CHOSEN = {
  passwordHash: null,
  username: null,
  name: null,
  avatarUrl: null,
  role: null,
  termsAcceptedAt: null,
  termsVersion: null,
} satisfies Prisma.UserUpdateInput;

/**
 * The owner of an unverified address has proved it. Anyone could have set what the account holds so far, by
 * registering the address and waiting, so every way in goes.
 */
export async function claimAccount(tx: Transaction, user: User, voucher: Voucher): Promise<User> {
  await endUserSessions(tx, user.id);
  await removeCredentials(tx, user, "way-in");
  await tx.formerIdentity.updateMany({ where: { userId: user.id }, data: { email: null } });
  await tx.mailLink.deleteMany({ where: { userId: user.id } });
  await tx.knownSource.deleteMany({ where: { userId: user.id } });
  if (user.status === "pending") {
    await removeCredentials(tx, user, "second-factor");
    await tx.user.update({
      where: { id: user.id },
      data: { ...NOTHING_CHOSEN, status: "active", createdAt: new Date() },
    });
  }
  return markProved(tx, user, voucher);
}

/** Someone has come in by the mailbox itself. What was set on less proof than that is not taken to be theirs. */
export async function yieldToMailbox(tx: Transaction, user: User, voucher: Voucher): Promise<User> {
  if (!user.emailVerified) return claimAccount(tx, user, voucher);
  if (isWeaklyHeld(user)) {
    await endUserSessions(tx, user.id);
    await tx.mailLink.deleteMany({ where: { userId: user.id } });
    await distrustWaysIn(tx, user);
  }
  return markProved(tx, user, voucher);
}
