import { recordEvent, type AuditEntry } from "@/lib/domain/audit/events";
import { seal } from "@/lib/platform/crypto/seal";
import type { Transaction } from "@/lib/platform/db/client";
import type { Identity, Prisma, User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { asLocale } from "@/lib/platform/i18n/locale";
import { queueMail } from "@/lib/domain/mail/outbox";
import { type ProviderProof } from "@/lib/domain/methods/proof";
import { isOffered, providerName } from "@/lib/domain/providers/registry";
import { byProvider, markProved, runsMailboxOf } from "./address-proof";
import { followEmail } from "./follow";
import type { KnownIdentity } from "./lock";

// Few people have more than three. The account page and each sign-in by address read them all.
const MAX_IDENTITIES = 20;

async function profileOf(proof: ProviderProof): Promise<Partial<Identity>> {
  return {
    // Apple sends the name only once, so an absent value never replaces a stored one.
    name: proof.name ?? undefined,
    avatarUrl: proof.avatarUrl ?? undefined,
    sealedGrant: proof.grant && (await seal("apple-grant", proof.grant)),
    lastSignInAt: new Date(),
  };
}

export function findIdentity(tx: Transaction, { method, subject }: ProviderProof): Promise<Identity | null> {
  return tx.identity.findUnique({ where: { provider_subject: { provider: method, subject } } });
}

export async function createIdentity(tx: Transaction, user: User, proof: ProviderProof): Promise<User> {
  const { method: provider, subject, verifiedEmail: email } = proof;
  await tx.identity.create({
    data: { ...(await profileOf(proof)), userId: user.id, provider, subject, email },
  });
  return fillProfile(tx, user, proof);
}

/** Adds a way into an account that already had an owner, who is told. */
export async function linkIdentity(
  tx: Transaction,
  user: User,
  proof: ProviderProof,
  by: Pick<AuditEntry, "actor" | "address" | "person">,
): Promise<User> {
  const [userId, provider] = [user.id, proof.method];
  if ((await tx.identity.count({ where: { userId } })) >= MAX_IDENTITIES)
    throw new FoyerError("TOO_MANY_IDENTITIES");
  await recordEvent(tx, { type: "provider-linked", ...by, userId, detail: { provider } });
  await queueMail(tx, user, { template: "providerLinked", values: { provider: providerName(provider) } });
  await tx.formerIdentity.deleteMany({ where: { userId, provider, subject: proof.subject } });
  return createIdentity(tx, user, proof);
}

/** Links an identity, or confirms one after a reset, for someone who has proved the account by a way of its own. */
export async function linkWithProof(
  tx: Transaction,
  user: User,
  proof: ProviderProof,
  by: Pick<AuditEntry, "actor" | "address" | "person">,
): Promise<User> {
  const where = { userId: user.id, provider: proof.method, subject: proof.subject };
  if ((await tx.identity.updateMany({ where, data: { needsProof: false } })).count > 0) return user;
  const linked = await linkIdentity(tx, user, proof, by);
  if (!runsMailboxOf(user, proof)) return linked;
  // The account and its mailbox are now known to be in one pair of hands.
  await tx.addressContest.deleteMany({ where });
  await tx.formerIdentity.updateMany({ where: { ...where, subject: undefined }, data: { email: null } });
  return markProved(tx, linked, byProvider(proof));
}

/** Brings a known identity, and its user, up to date with what the provider says now. */
export async function refreshIdentity(
  tx: Transaction,
  user: User,
  identity: KnownIdentity,
  proof: ProviderProof,
): Promise<User> {
  await tx.identity.updateMany({
    where: { id: identity.id },
    data: { ...(await profileOf(proof)), needsProof: false },
  });
  const followed = await followEmail(tx, user, identity, proof);
  const provesAddress = !followed.emailVerified && runsMailboxOf(followed, proof);
  return fillProfile(tx, provesAddress ? await markProved(tx, followed, byProvider(proof)) : followed, proof);
}

type Profile = Pick<User, "name" | "avatarUrl">;

/** The user's profile with its gaps filled from the provider's, or nothing if that changes nothing. */
export function filledProfile(user: Profile, proof: ProviderProof): Profile | undefined {
  const name = user.name ?? proof.name;
  const avatarUrl = user.avatarUrl ?? proof.avatarUrl;
  return name === user.name && avatarUrl === user.avatarUrl ? undefined : { name, avatarUrl };
}

function fillProfile(tx: Transaction, user: User, proof: ProviderProof): Promise<User> | User {
  const data = filledProfile(user, proof);
  return data ? tx.user.update({ where: { id: user.id }, data }) : user;
}

/** Apple expects to be told. That is queued, so that an outage there never blocks the removal. */
export async function removeIdentities(tx: Transaction, where: Prisma.IdentityWhereInput): Promise<void> {
  const identities = await tx.identity.findMany({ where });
  await tx.appleRevocation.createMany({
    data: identities.flatMap(({ sealedGrant }) =>
      sealedGrant ? [{ sealedGrant, nextTryAt: new Date() }] : [],
    ),
  });
  await tx.identity.deleteMany({ where });
}

/** For a sentence in the user's language: "Google or Apple". Empty when none would sign them in. */
export async function linkedProviderNames(tx: Transaction, user: User): Promise<string> {
  const identities = await tx.identity.findMany({
    where: { userId: user.id, isDisabled: false },
    orderBy: { provider: "asc" },
  });
  const names = new Set(identities.filter(isOffered).map(({ provider }) => providerName(provider)));
  return new Intl.ListFormat(asLocale(user.locale), { type: "disjunction" }).format(names);
}
