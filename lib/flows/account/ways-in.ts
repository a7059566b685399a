import { recordEvent } from "@/lib/domain/audit/events";
import { db } from "@/lib/platform/db/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { rememberSource } from "@/lib/domain/methods/password/known-sources";
import { hashPassword } from "@/lib/domain/methods/password/hashing";
import { checkNewPassword } from "@/lib/domain/methods/password/policy";
import { missingEmail, type ProviderProof } from "@/lib/domain/methods/proof";
import { mayComeWithoutAddress } from "@/lib/domain/providers/registry";
import { hasOtherWayIn, waysInOf } from "@/lib/domain/users/credentials";
import { noticeNewcomer } from "@/lib/domain/users/contests";
import { findIdentity, linkWithProof } from "@/lib/domain/users/identities";
import { replacePassword } from "@/lib/domain/users/replace-password";
import { unlinkIdentity } from "@/lib/domain/users/unlink";
import { changeAndAnnounce, type Owner } from "./change";

export async function setPassword(owner: Owner, password: string, browser: Browser): Promise<void> {
  await checkNewPassword(password, await db().user.findUniqueOrThrow({ where: { id: owner.userId } }));
  const passwordHash = await hashPassword(password);
  await changeAndAnnounce(owner, "password", async (tx, user) => {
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
  const session = await db().session.findUnique({ where: { id: sessionId }, include: { user: true } });
  if (!session) throw new FoyerError("UNAUTHENTICATED");
  const { address } = browser;
  if (proof.verifiedEmail !== session.user.email) await noticeNewcomer(proof);
  await changeAndAnnounce({ userId: session.userId, sessionId, address }, "link", async (tx, user) => {
    const existing = await findIdentity(tx, proof);
    if (existing && existing.userId !== user.id) throw new FoyerError("IDENTITY_TAKEN");
    if (!existing && !proof.verifiedEmail && !mayComeWithoutAddress(proof)) throw missingEmail(proof);
    await linkWithProof(tx, user, proof, { address });
  });
}

/** The session that asks stays, as it does for a new password. */
export async function unlinkProvider(owner: Owner, identityId: string): Promise<void> {
  await changeAndAnnounce(owner, "unlink", async (tx, user) => {
    const identity = await tx.identity.findUnique({ where: { id: identityId, userId: user.id } });
    if (!identity) throw new FoyerError("NOT_FOUND");
    if (!hasOtherWayIn(await waysInOf(tx, user), identityId)) throw new FoyerError("LAST_SIGN_IN_METHOD");
    await unlinkIdentity(tx, user, identity, { address: owner.address }, owner.sessionId);
  });
}
