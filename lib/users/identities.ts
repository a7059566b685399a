import { recordEvent } from "@/lib/audit/events";
import { seal } from "@/lib/crypto/seal";
import type { Transaction } from "@/lib/db/client";
import type { Identity, Prisma, User } from "@/lib/db/generated/client";
import type { Client } from "@/lib/http/client";
import { asLocale } from "@/lib/i18n/locale";
import { queueMail } from "@/lib/mail/outbox";
import { PROVIDER_NAMES, type ProviderProof } from "@/lib/methods/proof";
import { changeEmail } from "./change-email";
import type { KnownIdentity } from "./lock";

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
  client: Client,
): Promise<User> {
  const provider = proof.method;
  await recordEvent(tx, {
    type: "provider-linked",
    userId: user.id,
    address: client.address,
    detail: { provider },
  });
  await queueMail(tx, user, { template: "providerLinked", values: { provider: PROVIDER_NAMES[provider] } });
  return createIdentity(tx, user, proof);
}

/** Brings a known identity, and its user, up to date with what the provider says now. */
export async function refreshIdentity(
  tx: Transaction,
  user: User,
  identity: KnownIdentity,
  proof: ProviderProof,
): Promise<User> {
  const email = proof.verifiedEmail ?? identity.email;
  await tx.identity.updateMany({ where: { id: identity.id }, data: { ...(await profileOf(proof)), email } });
  const followed = email && email !== identity.email ? await followEmail(tx, user, identity, email) : user;
  return fillProfile(tx, followed, proof);
}

async function followEmail(
  tx: Transaction,
  user: User,
  identity: KnownIdentity,
  email: string,
): Promise<User> {
  const earlier = await tx.emailConflict.deleteMany({ where: { identityId: identity.id } });
  // An account that the person keeps under another address than this identity's is left as it is.
  const follows = user.email === identity.email || earlier.count > 0;
  if (!follows || user.email === email) return user;

  const holder = await tx.user.findUnique({ where: { email } });
  if (!holder) return changeEmail(tx, user, email);
  await tx.emailConflict.create({ data: { identityId: identity.id, holderId: holder.id, email } });
  await recordEvent(tx, {
    type: "email-conflict",
    userId: user.id,
    detail: { provider: identity.provider, email },
  });
  return user;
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

/** For a sentence in the user's language: "Google or Apple". Empty when none is linked. */
export async function linkedProviderNames(tx: Transaction, user: User): Promise<string> {
  const identities = await tx.identity.findMany({
    where: { userId: user.id },
    distinct: "provider",
    orderBy: { provider: "asc" },
  });
  const names = identities.map(({ provider }) => PROVIDER_NAMES[provider]);
  return new Intl.ListFormat(asLocale(user.locale), { type: "disjunction" }).format(names);
}
