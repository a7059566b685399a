import type { Transaction } from "@/lib/platform/db/client";
import type { Prisma, User } from "@/lib/platform/db/generated/client";
import { endUserSessions } from "@/lib/domain/sessions/revoke";
import { markProved, type Voucher } from "./address-proof";
import { removeIdentities } from "./identities";
import { passwordFields } from "./replace-password";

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
  const isPending = user.status === "pending";
  await endUserSessions(tx, user.id);
  await removeIdentities(tx, { userId: user.id });
  await tx.formerIdentity.updateMany({ where: { userId: user.id }, data: { email: null } });
  await tx.mailLink.deleteMany({ where: { userId: user.id } });
  await tx.familiarSource.deleteMany({ where: { userId: user.id } });
  if (isPending) {
    await tx.totp.deleteMany({ where: { userId: user.id } });
    await tx.recoveryCode.deleteMany({ where: { userId: user.id } });
  }
  await tx.user.update({
    where: { id: user.id },
    data: isPending
      ? { ...NOTHING_CHOSEN, status: "active", createdAt: new Date() }
      : passwordFields(user, null),
  });
  return markProved(tx, user, voucher);
}
