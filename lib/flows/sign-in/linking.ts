import { lockName, type Transaction } from "@/lib/platform/db/client";
import type { User } from "@/lib/platform/db/generated/client";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { missingEmail, type AccountProof, type Proof, type ProviderProof } from "@/lib/domain/methods/proof";
import {
  byProvider,
  linksByAddress,
  markProved,
  requireOpenByMail,
  runsMailboxOf,
} from "@/lib/domain/users/address-proof";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { mayComeWithoutAddress } from "@/lib/domain/providers/registry";
import { claimAccount, yieldToMailbox } from "@/lib/domain/users/claim";
import {
  createIdentity,
  findIdentity,
  linkIdentity,
  linkWithProof,
  refreshIdentity,
} from "@/lib/domain/users/identities";
import { lockUser, lockUserBySubject, type KnownIdentity } from "@/lib/domain/users/lock";
import { chosenFields, completeSignUp, newReferralCode } from "@/lib/domain/users/sign-up";
import type { Attempt } from "./attempt";
import { consumeAttempt, peekAttempt } from "./waiting-attempts";

/** Whose account a proof leads to. Finding this out writes nothing, so a gate can still stop the sign-in. */
export type Match =
  | { kind: "account"; user: User }
  | { kind: "identity"; user: User; identity: KnownIdentity; proof: ProviderProof }
  /** `link` goes by the address; `unproven` needs proof of the account first; `claim` takes over a pending one. */
  | { kind: "link" | "unproven" | "claim"; user: User; proof: ProviderProof }
  /** A new subject with no address that counts. The person confirms one by mail. */
  | { kind: "no-address"; user?: undefined; proof: ProviderProof }
  | { kind: "new"; user?: undefined; email: string; proof: ProviderProof };

export function matchAccount(tx: Transaction, proof: Proof): Promise<Match> {
  return "subject" in proof ? matchProvider(tx, proof) : matchProvenAccount(tx, proof);
}

async function matchProvenAccount(tx: Transaction, proof: AccountProof): Promise<Match> {
  const user = await lockUser(tx, { id: proof.userId });
  if (user?.passwordHash !== proof.passwordHash) throw new FoyerError("INVALID_CREDENTIALS");
  if (proof.method === "mail") await requireOpenByMail(tx, user.id);
  return { kind: "account", user };
}

function requireInGoodStanding(
  { isDisabled, tokensRevokedAt }: KnownIdentity,
  { issuedAt }: ProviderProof,
): void {
  if (isDisabled) throw new FoyerError("PROVIDER_ACCOUNT_DISABLED");
  if (issuedAt && tokensRevokedAt && issuedAt < tokensRevokedAt.getTime())
    throw new FoyerError("UNAUTHENTICATED", {
      reason: "The provider has revoked this token. Get a new one.",
    });
}

async function matchWithoutAddress(tx: Transaction, proof: ProviderProof): Promise<Match> {
  if (!mayComeWithoutAddress(proof)) throw missingEmail(proof);
  const user = proof.claimedEmail ? await lockUser(tx, { email: proof.claimedEmail }) : undefined;
  if (user?.status === "active") return { kind: "unproven", user, proof };
  if (!canSendMail()) throw missingEmail(proof);
  return { kind: "no-address", proof };
}

async function matchSubject(tx: Transaction, proof: ProviderProof): Promise<Match | undefined> {
  const known = await lockUserBySubject(tx, proof.method, proof.subject);
  if (known) requireInGoodStanding(known.identity, proof);
  if (known?.identity.needsProof && !runsMailboxOf(known.user, proof))
    return { kind: "unproven", user: known.user, proof };
  return known && { kind: "identity", ...known, proof };
}

async function matchProvider(tx: Transaction, proof: ProviderProof): Promise<Match> {
  const known = await matchSubject(tx, proof);
  if (known) return known;

  // Simultaneous first sign-ins take turns, and all but the first then find the subject known.
  await lockName(tx, `${proof.method} ${proof.subject}`);
  const justMade = await matchSubject(tx, proof);
  if (justMade) return justMade;

  const email = proof.verifiedEmail ?? proof.confirmedEmail;
  if (!email) return matchWithoutAddress(tx, proof);
  const user = await lockUser(tx, { email });
  if (!user) return { kind: "new", email, proof };
  if (user.status === "pending") return { kind: "claim", user, proof };
  return { kind: (await linksByAddress(tx, user, proof)) ? "link" : "unproven", user, proof };
}

/** Writes what a match calls for, once every gate is passed. */
export async function applyMatch(
  tx: Transaction,
  match: Match,
  attempt: Attempt,
  client: Client,
): Promise<User> {
  switch (match.kind) {
    case "account":
      return match.user;
    case "identity":
      return refreshIdentity(tx, match.user, match.identity, match.proof);
    case "link": {
      const { user, proof } = match;
      const owner = runsMailboxOf(user, proof) ? await yieldToMailbox(tx, user, byProvider(proof)) : user;
      return linkIdentity(tx, owner, proof, { address: client.address });
    }
    case "unproven":
      throw new FoyerError("ACCOUNT_PROOF_REQUIRED");
    case "no-address":
      throw missingEmail(match.proof);
    case "claim": {
      const data = chosenFields(attempt);
      const { id } = await claimAccount(tx, match.user, byProvider(match.proof));
      return welcome(tx, await tx.user.update({ where: { id }, data }), match.proof, attempt, client);
    }
    case "new": {
      const data = { email: match.email, referralCode: newReferralCode(), ...chosenFields(attempt) };
      const user = await markProved(tx, await tx.user.create({ data }), byProvider(match.proof));
      return welcome(tx, user, match.proof, attempt, client);
    }
  }
}

async function welcome(
  tx: Transaction,
  bare: User,
  proof: ProviderProof,
  attempt: Attempt,
  client: Client,
): Promise<User> {
  const user = await createIdentity(tx, bare, proof);
  await completeSignUp(tx, user, { referralCode: attempt.referralCode, method: proof.method }, client);
  return user;
}

/** Links the identity that was waiting for proof of this very account. */
export async function completeWaitingLink(
  tx: Transaction,
  user: User,
  attempt: Attempt,
  client: Client,
): Promise<User> {
  const waiting = await peekAttempt(tx, "link", attempt.link, client);
  if (!attempt.link || waiting?.userId !== user.id || !(await consumeAttempt(tx, attempt.link))) return user;
  const existing = await findIdentity(tx, waiting.proof);
  if (existing && existing.userId !== user.id) return user;
  return linkWithProof(tx, user, waiting.proof, { address: client.address });
}
