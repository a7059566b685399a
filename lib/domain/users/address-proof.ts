// The one rule for who has proved an address. Linking, following, resets, imports and grants all ask here.
import { grantWaitingRoles } from "@/lib/domain/access/waiting-roles";
import { config } from "@/lib/platform/config/config";
import type { Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import type { ProviderProof } from "@/lib/domain/methods/proof";

/** Who says that an address is someone's. */
export interface Voucher {
  name: string;
  /** It knows who reads the mailbox today. Any other only recalls a check, and the mailbox may have changed hands. */
  isAuthoritative: boolean;
}

export const BY_MAIL: Voucher = { name: "mail", isAuthoritative: true };
export const BY_OPERATOR: Voucher = { name: "operator", isAuthoritative: true };

export function byProvider({ method, isAuthoritative }: ProviderProof): Voucher {
  return { name: method, isAuthoritative };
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
  await grantWaitingRoles(tx, user);
  return user;
}

/** For a query that calls the user's table `u`: what is meant for the address may go to this account. */
export const HOLDS_PROVED_ADDRESS = `(u."emailVerified" AND NOT EXISTS (SELECT FROM "AddressContest" WHERE "userId" = u.id))`;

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

/** A mailed link proves the mailbox and no more, which says nothing about an account whose mailbox has changed hands. */
export async function requireOpenByMail(tx: Transaction, userId: string): Promise<void> {
  if (await isContested(tx, userId)) throw new FoyerError("ADDRESS_CONTESTED");
}

/** Whether the account knows its address at this provider under another subject. */
export async function hasChangedHands(tx: Transaction, user: User, proof: ProviderProof): Promise<boolean> {
  const where = { userId: user.id, provider: proof.method };
  const linked = await tx.identity.findMany({ where });
  if (linked.some(({ subject }) => subject === proof.subject)) return false;
  // An imported subject has no address until it first signs in. It is taken to have the one that was proved.
  if (linked.some(({ email }) => (email === null ? user.emailVerified : email === user.email))) return true;
  const former = { ...where, email: user.email, subject: { not: proof.subject } };
  return (await tx.formerIdentity.count({ where: former })) > 0;
}

/** Whether a new subject that has the account's address is linked on that ground alone. */
export async function linksByAddress(tx: Transaction, user: User, proof: ProviderProof): Promise<boolean> {
  if (!user.emailVerified || (needsAuthority(user) && !runsMailboxOf(user, proof))) return false;
  const wasUnlinked = await tx.formerIdentity.count({ where: { userId: user.id, provider: proof.method } });
  return !wasUnlinked && !(await isContested(tx, user.id)) && !(await hasChangedHands(tx, user, proof));
}
