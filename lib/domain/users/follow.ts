import { recordEvent } from "@/lib/domain/audit/events";
import type { Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { hasNoAddress } from "@/lib/domain/mail/no-address";
import { mayNotify } from "@/lib/domain/mail/notice-limit";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { byProvider } from "./address-proof";
import { changeEmail, holderOf } from "./change-email";
import { rememberFormerIdentity } from "./former-identities";
import type { KnownIdentity } from "./lock";

/** When a provider reports a new address, the identity follows, and so does the user if they had the old one. */
export async function followEmail(
  tx: Transaction,
  user: User,
  identity: KnownIdentity,
  proof: ProviderProof,
): Promise<User> {
  const { verifiedEmail: email, method: provider, subject } = proof;
  if (!email || email === identity.email) return user;
  const identityId = identity.id;
  const hadAddress = user.email === identity.email;
  // An account that the person keeps under another address than this identity's is left as it is.
  const follows =
    user.email !== email &&
    (hadAddress || hasNoAddress(user) || (await tx.emailConflict.count({ where: { identityId } })) > 0);
  // Nothing is written then, so a later sign-in follows.
  if (follows && !(await mayNotify(tx, user, "email"))) return user;

  await tx.identity.updateMany({ where: { id: identityId }, data: { email } });
  await tx.emailConflict.deleteMany({ where: { identityId } });
  // An imported subject was taken to have the user's address until now.
  if (identity.email === null && user.emailVerified && user.email !== email)
    await rememberFormerIdentity(tx, user, { provider, subject, email: user.email });
  if (!follows) return user;
  const holder = await holderOf(tx, email);
  if (!holder) return changeEmail(tx, user, email, byProvider(proof));

  // The user is left at an address that the provider may give to someone else.
  if (hadAddress) await rememberFormerIdentity(tx, user, { provider, subject, email: user.email });
  await tx.emailConflict.create({ data: { identityId, holderId: holder.id, email } });
  await recordEvent(tx, { type: "email-conflict", userId: user.id, detail: { provider, email } });
  return user;
}
