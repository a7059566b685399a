import { hexDigest } from "@/lib/platform/crypto/tokens";
import type { Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { queueMail } from "@/lib/domain/mail/outbox";
import { endUserSessions } from "@/lib/domain/sessions/revoke";

type PasswordFields = Pick<User, "passwordHash" | "firstHashDigest">;

/** What to write for a new hash. An imported one leaves its digest, by which a later file's row is recognised. */
export function passwordFields(user: PasswordFields, passwordHash: string | null): PasswordFields {
  return {
    passwordHash,
    firstHashDigest: user.firstHashDigest ?? (user.passwordHash && hexDigest(user.passwordHash)),
  };
}

/** Whoever knew the old password, or holds an older link, is shut out. */
export async function replacePassword(
  tx: Transaction,
  user: User,
  passwordHash: string,
  keepSessionId?: string,
): Promise<User> {
  await endUserSessions(tx, user.id, keepSessionId);
  await tx.mailLink.deleteMany({ where: { userId: user.id } });
  await tx.knownSource.deleteMany({ where: { userId: user.id } });
  await queueMail(tx, user, { template: user.passwordHash ? "passwordChanged" : "passwordAdded" });
  return tx.user.update({ where: { id: user.id }, data: passwordFields(user, passwordHash) });
}
