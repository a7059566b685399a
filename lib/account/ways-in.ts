import { recordEvent } from "@/lib/audit/events";
import { db } from "@/lib/db/client";
import type { Identity, User } from "@/lib/db/generated/client";
import type { Browser } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";
import { queueMail } from "@/lib/mail/outbox";
import { rememberSource } from "@/lib/methods/password/familiar";
import { hashPassword } from "@/lib/methods/password/hashing";
import { checkNewPassword } from "@/lib/methods/password/policy";
import { PROVIDER_NAMES, type ProviderProof } from "@/lib/methods/proof";
import { isUsable } from "@/lib/methods/providers";
import { findIdentity, linkIdentity, removeIdentities } from "@/lib/users/identities";
import { replacePassword } from "@/lib/users/replace-password";
import { changeAccount, type Owner } from "./change";

export async function setPassword(owner: Owner, password: string, browser: Browser): Promise<void> {
  await checkNewPassword(password, await db().user.findUniqueOrThrow({ where: { id: owner.userId } }));
  const passwordHash = await hashPassword(password);
  await changeAccount(owner, async (tx, user) => {
    await replacePassword(tx, user, passwordHash, owner.sessionId);
    await recordEvent(tx, { type: "password-set", userId: user.id, address: owner.address });
  });
  await rememberSource(owner.userId, browser);
}

/** Adds a provider to the account of the session that asked for it, if that session still lives. */
export async function connectProvider(
  sessionId: string,
  proof: ProviderProof,
  browser: Browser,
): Promise<void> {
  const session = await db().session.findUnique({ where: { id: sessionId } });
  if (!session) throw new FoyerError("UNAUTHENTICATED");
  await changeAccount({ userId: session.userId, sessionId, address: browser.address }, async (tx, user) => {
    const existing = await findIdentity(tx, proof);
    if (existing && existing.userId !== user.id) throw new FoyerError("IDENTITY_TAKEN");
    if (existing) return;
    if (!proof.verifiedEmail) throw new FoyerError("EMAIL_UNVERIFIED");
    await linkIdentity(tx, user, proof, browser);
  });
}

/** A provider that the operator has turned off is no way in. */
export function hasOtherWayIn(user: User, identities: Identity[], identityId: string): boolean {
  return (
    user.passwordHash !== null ||
    identities.some(({ id, provider }) => id !== identityId && isUsable(provider))
  );
}

export async function unlinkProvider(owner: Owner, identityId: string): Promise<void> {
  await changeAccount(owner, async (tx, user) => {
    const identities = await tx.identity.findMany({ where: { userId: user.id } });
    const provider = identities.find(({ id }) => id === identityId)?.provider;
    if (!provider) throw new FoyerError("NOT_FOUND");
    if (!hasOtherWayIn(user, identities, identityId)) throw new FoyerError("LAST_SIGN_IN_METHOD");
    await removeIdentities(tx, { id: identityId });
    await tx.attempt.deleteMany({ where: { userId: user.id } });
    await recordEvent(tx, {
      type: "provider-unlinked",
      userId: user.id,
      address: owner.address,
      detail: { provider },
    });
    await queueMail(tx, user, {
      template: "providerUnlinked",
      values: { provider: PROVIDER_NAMES[provider] },
    });
  });
}
