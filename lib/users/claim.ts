import type { Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import { endUserSessions } from "@/lib/sessions/revoke";
import { removeIdentities } from "./identities";

/**
 * The owner of an unverified address has proved it. Anyone could have set what the account holds so far, by
 * registering the address and waiting, so every way in goes.
 */
export async function claimAccount(tx: Transaction, user: User): Promise<User> {
  const isPending = user.status === "pending";
  await endUserSessions(tx, user.id);
  await removeIdentities(tx, { userId: user.id });
  await tx.mailLink.deleteMany({ where: { userId: user.id } });
  await tx.familiarSource.deleteMany({ where: { userId: user.id } });
  if (isPending) {
    await tx.totp.deleteMany({ where: { userId: user.id } });
    await tx.recoveryCode.deleteMany({ where: { userId: user.id } });
  }
  return tx.user.update({
    where: { id: user.id },
    data: {
      emailVerified: true,
      passwordHash: null,
      ...(isPending && { status: "active", username: null, name: null, avatarUrl: null }),
    },
  });
}
