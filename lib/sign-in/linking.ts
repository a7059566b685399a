import { config } from "@/lib/config/config";
import { lockName, type Transaction } from "@/lib/db/client";
import type { User } from "@/lib/db/generated/client";
import type { Client } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";
import type { AccountProof, Proof, ProviderProof } from "@/lib/methods/proof";
import { claimAccount } from "@/lib/users/claim";
import { createIdentity, findIdentity, linkIdentity, refreshIdentity } from "@/lib/users/identities";
import { lockUser, lockUserBySubject, type KnownIdentity } from "@/lib/users/lock";
import { chosenFields, completeSignUp, newReferralCode } from "@/lib/users/sign-up";
import type { Attempt } from "./attempt";
import { consumeAttempt, peekAttempt } from "./parking";

/** Whose account a proof leads to. Finding this out writes nothing, so a gate can still stop the sign-in. */
export type Match =
  | { kind: "account"; user: User }
  | { kind: "identity"; user: User; identity: KnownIdentity; proof: ProviderProof }
  /** The same address. `unproven` needs proof of the account first; `claim` takes over a pending one. */
  | { kind: "link" | "unproven" | "claim"; user: User; proof: ProviderProof }
  | { kind: "new"; user?: undefined; email: string; proof: ProviderProof };

export function matchAccount(tx: Transaction, proof: Proof): Promise<Match> {
  return "subject" in proof ? matchProvider(tx, proof) : matchProvenAccount(tx, proof);
}

async function matchProvenAccount(tx: Transaction, proof: AccountProof): Promise<Match> {
  const user = await lockUser(tx, { id: proof.userId });
  if (user?.passwordHash !== proof.passwordHash) throw new FoyerError("INVALID_CREDENTIALS");
  return { kind: "account", user };
}

async function matchSubject(tx: Transaction, proof: ProviderProof): Promise<Match | undefined> {
  const known = await lockUserBySubject(tx, proof.method, proof.subject);
  return known && { kind: "identity", ...known, proof };
}

async function matchProvider(tx: Transaction, proof: ProviderProof): Promise<Match> {
  const known = await matchSubject(tx, proof);
  if (known) return known;

  // Simultaneous first sign-ins take turns, and all but the first then find the subject known.
  await lockName(tx, `${proof.method} ${proof.subject}`);
  const justMade = await matchSubject(tx, proof);
  if (justMade) return justMade;

  const email = proof.verifiedEmail;
  if (!email) throw new FoyerError("EMAIL_UNVERIFIED");
  const user = await lockUser(tx, { email });
  if (!user) return { kind: "new", email, proof };
  if (user.status === "pending") return { kind: proof.isAuthoritative ? "claim" : "unproven", user, proof };

  const needsAuthority = config().FOYER_LINK_POLICY === "authoritative" || user.isNetworkAdmin;
  const isTrusted = user.emailVerified && (proof.isAuthoritative || !needsAuthority);
  return { kind: isTrusted ? "link" : "unproven", user, proof };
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
    case "link":
      return linkIdentity(tx, match.user, match.proof, client);
    case "unproven":
      throw new FoyerError("ACCOUNT_PROOF_REQUIRED");
    case "claim": {
      const { id } = await claimAccount(tx, match.user);
      // An app's sign-in has no checkbox. The consent on record was given without proof, so none is kept.
      const isUnasked = attempt.goal === "sign-in" && !attempt.terms;
      const data = isUnasked
        ? { termsAcceptedAt: null, termsVersion: null, role: null, locale: attempt.locale }
        : chosenFields(attempt);
      return welcome(tx, await tx.user.update({ where: { id }, data }), match.proof, attempt, client);
    }
    case "new": {
      const data = {
        email: match.email,
        emailVerified: true,
        referralCode: newReferralCode(),
        ...chosenFields(attempt),
      };
      return welcome(tx, await tx.user.create({ data }), match.proof, attempt, client);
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
  if (await findIdentity(tx, waiting.proof)) return user;

  const linked = await linkIdentity(tx, user, waiting.proof, client);
  const provesAddress = waiting.proof.isAuthoritative && waiting.proof.verifiedEmail === user.email;
  return provesAddress ? tx.user.update({ where: { id: user.id }, data: { emailVerified: true } }) : linked;
}
