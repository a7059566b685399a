// The one rule for who has proved an address. Linking, following, resets, imports and grants all ask here.
import { openInvitationsFor, takeInvitation } from "@/lib/domain/access/invitations";
import { grantWaitingRoles } from "@/lib/domain/access/waiting-roles";
import { config } from "@/lib/platform/config/config";
import type { Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { FoyerError, type ErrorCode } from "@/lib/platform/http/errors";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { issuesSubject } from "@/lib/domain/providers/registry";

/** Who says that an address is someone's. */
export interface Voucher {
  name: string;
  /** It knows who reads the mailbox today. Any other only recalls a check, and the mailbox may have changed hands. */
  isAuthoritative: boolean;
}

export const BY_MAIL: Voucher = { name: "mail", isAuthoritative: true };
export const BY_OPERATOR: Voucher = { name: "operator", isAuthoritative: true };

/** Who vouches for the address that comes with a provider's proof. */
export function byProvider({ method, verifiedEmail, isAuthoritative }: ProviderProof): Voucher {
  return verifiedEmail ? { name: method, isAuthoritative } : BY_MAIL;
}

/** The only way in which an existing account's address comes to count as proved. */
export async function markProved(
  tx: Transaction,
  { id, email }: Pick<User, "id" | "email">,
  voucher: Voucher,
): Promise<User> {
  const user = await tx.user.update({
    where: { id },
    data: {
      email,
      emailVerified: true,
      emailVoucher: voucher.name,
      voucherIsAuthoritative: voucher.isAuthoritative,
    },
  });
  if (isWeaklyHeld(user)) return user;
  await grantWaitingRoles(tx, user);
  for (const invitation of await openInvitationsFor(tx, email))
    if (!(await isContested(tx, id))) await takeInvitation(tx, invitation, id);
  return user;
}

/** Only an earlier check speaks for this account, where that is not enough. A former holder of the address may have made it. */
export function isWeaklyHeld(user: User): boolean {
  return needsAuthority(user) && user.emailVoucher !== null && !user.voucherIsAuthoritative;
}

/** For a query that calls the user's table `u`: what is meant for the address may go to this account. */
export function holdsProvedAddress(): string {
  const isStrongEnough = needsAuthority({ isNetworkAdmin: false })
    ? `(u."emailVoucher" IS NULL OR u."voucherIsAuthoritative")`
    : "true";
  return `(u."emailVerified" AND ${isStrongEnough} AND NOT EXISTS (SELECT FROM "AddressContest" WHERE "userId" = u.id))`;
}

export function runsMailboxOf({ email }: Pick<User, "email">, proof: ProviderProof): boolean {
  return proof.isAuthoritative && proof.verifiedEmail === email;
}

/** For such an account, a provider's earlier check of the address is not enough. */
export function needsAuthority({ isNetworkAdmin }: Pick<User, "isNetworkAdmin">): boolean {
  return isNetworkAdmin || config().FOYER_LINK_POLICY === "authoritative";
}

export async function isContested(tx: Transaction, userId: string): Promise<boolean> {
  return (await tx.addressContest.count({ where: { userId } })) > 0;
}

/** Why whoever reads the account's mail today may not be its owner: it has changed hands, or its provider has disabled it. */
export async function doubtAboutMailbox(tx: Transaction, userId: string): Promise<ErrorCode | undefined> {
  if (await isContested(tx, userId)) return "ADDRESS_CONTESTED";
  const disabled = await tx.identity.findMany({
    where: { userId, isDisabled: true },
    include: { user: true },
  });
  return disabled.some(({ email, user }) => (email ?? user.email) === user.email)
    ? "PROVIDER_ACCOUNT_DISABLED"
    : undefined;
}

/** A mailed link proves the mailbox and no more. */
export async function requireOpenByMail(tx: Transaction, userId: string): Promise<void> {
  const doubt = await doubtAboutMailbox(tx, userId);
  if (doubt) throw new FoyerError(doubt);
}

/** Whether the account knows its address at this provider under another subject. */
export async function hasChangedHands(tx: Transaction, user: User, proof: ProviderProof): Promise<boolean> {
  const where = { userId: user.id, provider: proof.method };
  const linked = (await tx.identity.findMany({ where })).filter(issuesSubject);
  if (linked.some(({ subject }) => subject === proof.subject)) return false;
  // An imported subject has no address until it first signs in. It is taken to have the one that was proved.
  if (linked.some(({ email }) => (email === null ? user.emailVerified : email === user.email))) return true;
  const former = { ...where, email: user.email, subject: { not: proof.subject } };
  return (await tx.formerIdentity.findMany({ where: former })).some(issuesSubject);
}

/** Whether a new subject that has the account's address is linked on that ground alone. */
export async function linksByAddress(tx: Transaction, user: User, proof: ProviderProof): Promise<boolean> {
  if (proof.verifiedEmail !== user.email) return false;
  if (!user.emailVerified || (needsAuthority(user) && !runsMailboxOf(user, proof))) return false;
  // The password would be lost, since nothing shows that it is the owner's. By typing it they keep it.
  if (isWeaklyHeld(user) && user.passwordHash) return false;
  const wasUnlinked = await tx.formerIdentity.count({ where: { userId: user.id, provider: proof.method } });
  return !wasUnlinked && !(await doubtAboutMailbox(tx, user.id)) && !(await hasChangedHands(tx, user, proof));
}
