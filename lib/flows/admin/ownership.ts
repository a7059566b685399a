// What an admin can decide about whose an account is: its address, its identities, and a contest over its address.
import { withdrawWaitingRoles } from "@/lib/domain/access/waiting-roles";
import type { Actor } from "@/lib/domain/audit/events";
import { db } from "@/lib/platform/db/client";
import type { AddressContest, User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { standInAddress } from "@/lib/domain/mail/no-address";
import { BY_OPERATOR, markProved } from "@/lib/domain/users/address-proof";
import { changeEmail, holderOf, leaveAddress } from "@/lib/domain/users/change-email";
import { requireEmail } from "@/lib/domain/users/email";
import { findIdentity, linkWithProof } from "@/lib/domain/users/identities";
import { unlinkIdentity } from "@/lib/domain/users/unlink";
import { changeUser, refusePending } from "./change-user";

const MAX_LISTED = 100;

/** The operator vouches for the address. It may be one that the user had before, or the present one. */
export function setUserEmail(by: Actor, userName: string, typedEmail: string): Promise<User> {
  const email = requireEmail(typedEmail);
  return changeUser(by, userName, "address-vouched", async (tx, user) => {
    refusePending(user);
    if (email === user.email) return markProved(tx, user, BY_OPERATOR);
    if (await holderOf(tx, email)) throw new FoyerError("EMAIL_TAKEN", { field: "email" });
    return changeEmail(tx, user, email, BY_OPERATOR, by);
  });
}

/** Unlike its owner, an admin may take an account's last way in: it may be an intruder's. */
export function unlinkUserIdentity(by: Actor, userName: string, identityId: string): Promise<void> {
  return changeUser(by, userName, undefined, async (tx, user) => {
    const identity = await tx.identity.findUnique({ where: { id: identityId, userId: user.id } });
    if (!identity) throw new FoyerError("NOT_FOUND");
    await unlinkIdentity(tx, user, identity, by);
  });
}

export type Contest = AddressContest & { user: Pick<User, "id" | "email" | "name" | "lastSignInAt"> };

export function listContests(): Promise<Contest[]> {
  return db().addressContest.findMany({
    include: { user: { select: { id: true, email: true, name: true, lastSignInAt: true } } },
    orderBy: { createdAt: "asc" },
    take: MAX_LISTED,
  });
}

/** The newcomer is the account's owner after all. With `subject`, only if they are still the one that the admin saw. */
export function linkNewcomer(by: Actor, userName: string, subject?: string): Promise<User> {
  return changeUser(by, userName, undefined, async (tx, user) => {
    const newcomer = await tx.addressContest.findUnique({ where: { userId: user.id, subject } });
    if (!newcomer) throw new FoyerError("NOT_CONTESTED");
    const proof = {
      method: newcomer.provider,
      subject: newcomer.subject,
      verifiedEmail: user.email,
      isAuthoritative: true,
      name: newcomer.name,
      avatarUrl: null,
    };
    if (await findIdentity(tx, proof)) throw new FoyerError("IDENTITY_TAKEN");
    return linkWithProof(tx, user, proof, by);
  });
}

/** The account stays whole, with no address, and whoever has the mailbox now can make one of their own. */
export function freeAddress(by: Actor, userName: string): Promise<User> {
  return changeUser(by, userName, "address-freed", async (tx, user) => {
    refusePending(user);
    const email = standInAddress(user.id);
    // Deletes a sign-up that someone made with the stand-in.
    await holderOf(tx, email);
    await withdrawWaitingRoles(tx, user.email);
    await leaveAddress(tx, user, email, by);
    const unproved = { emailVerified: false, emailVoucher: null, voucherIsAuthoritative: false };
    return tx.user.update({ where: { id: user.id }, data: { email, ...unproved } });
  });
}
