import { count } from "@/lib/domain/audit/counts";
import { db, transaction, type Transaction } from "@/lib/platform/db/client";
import { sql } from "@/lib/platform/db/prepared";
import { spendInBatches } from "@/lib/platform/http/batched-limits";
import type { Client } from "@/lib/platform/http/client";
import { asFoyerError, FoyerError } from "@/lib/platform/http/errors";
import { personLimit } from "@/lib/platform/http/limits";
import type { Proof } from "@/lib/domain/methods/proof";
import { hasSecondFactor } from "@/lib/domain/methods/totp/second-factor";
import { defaultLanding, hubUrl, type ReturnTo } from "@/lib/domain/network/return-to";
import { endLeastRecentlyUsed } from "@/lib/domain/sessions/cap";
import { sessionIdsHeldBy } from "@/lib/domain/sessions/check";
import { issueSession, type IssuedSession, type NewSession } from "@/lib/domain/sessions/issue";
import { endSessions } from "@/lib/domain/sessions/revoke";
import { byProvider } from "@/lib/domain/users/address-proof";
import { noticeNewcomer } from "@/lib/domain/users/contests";
import { findIdentity } from "@/lib/domain/users/identities";
import { publicUser, type PublicUser } from "@/lib/domain/users/public-user";
import { requireAdmission } from "@/lib/domain/users/sign-up-policy";
import { mustWait } from "./admission";
import { factorsShown, type Attempt } from "./attempt";
import { applyMatch, completeWaitingLink, matchAccount, type Match } from "./linking";
import { park } from "./waiting-attempts";
import { findReturning } from "./returning";

export interface SignedIn {
  gate?: undefined;
  user: PublicUser;
  session: IssuedSession;
  landing: ReturnTo;
}

export interface AtGate {
  gate: "address" | "terms" | "link" | "totp";
  handle: string;
  returnTo?: ReturnTo;
}

export type SignIn = SignedIn | AtGate;

interface Arrival {
  attempt: Attempt;
  proof: Proof;
  client: Client;
}

/** The one way to a session. Every method, in a browser or by API, ends here, so none can skip a gate. */
export async function finishSignIn(attempt: Attempt, proof: Proof, client: Client): Promise<SignIn> {
  const arrival = { attempt, proof, client };
  const replaced = [
    ...attempt.replacesSessionIds,
    ...(client.kind === "browser" ? await sessionIdsHeldBy(client) : []),
  ];
  try {
    await spendInBatches(
      personLimit("signIns", proof.method, "subject" in proof ? proof.subject : proof.userId),
    );
    const signIn =
      (replaced.length === 0 && !attempt.link && (await admitReturning(arrival))) ||
      (await admitAnyone(arrival, replaced));
    if (signIn.gate) return signIn;
    count("sign-in", proof.method);
    await endLeastRecentlyUsed(signIn.user.id, signIn.session.sessionCount);
    return signIn;
  } catch (error) {
    throw asFoyerError(error, "SAVE_FAILED");
  }
}

/** Most sign-ins change nothing about the account, and take one read and one write. Nothing means "not this one". */
async function admitReturning(arrival: Arrival): Promise<SignedIn | undefined> {
  const returning = await findReturning(arrival.proof);
  if (!returning || mustWait(returning, arrival.attempt, arrival.client)) return undefined;
  return openSession(
    db(),
    returning.user,
    { owner: returning.ifUnchanged, identityId: returning.identityId },
    arrival,
  );
}

async function admitAnyone(arrival: Arrival, replaced: string[]): Promise<SignIn> {
  if ("subject" in arrival.proof) await noticeNewcomer(arrival.proof);
  return transaction((tx) => admitUnderLock(tx, arrival, replaced));
}

async function admitUnderLock(tx: Transaction, arrival: Arrival, replaced: string[]): Promise<SignIn> {
  const { attempt, proof, client } = arrival;
  const match = await matchAccount(tx, proof);
  const candidate = { ...match, hasSecondFactor: !!match.user && (await hasSecondFactor(tx, match.user.id)) };
  const isAtGate = mustWait(candidate, attempt, client);
  // Before the gate, so that nobody is asked for consent only to be refused.
  if (match.kind === "new" || match.kind === "claim")
    await requireAdmission(
      tx,
      match.kind === "new" ? match.email : match.user.email,
      byProvider(match.proof),
    );
  if (isAtGate) return { ...(await parkAtGate(tx, match, arrival)), returnTo: attempt.returnTo };

  const user = await completeWaitingLink(tx, await applyMatch(tx, match, attempt, client), attempt, client);
  await endSessions(tx, replaced);
  const identityId = "subject" in proof ? (await findIdentity(tx, proof))?.id : undefined;
  const signedIn = await openSession(
    tx,
    user,
    { owner: sql`SELECT ${user.id}::uuid AS id`, identityId },
    arrival,
  );
  if (!signedIn) throw new FoyerError("SAVE_FAILED");
  return signedIn;
}

/** Parks the attempt with its proof, so that passing the gate takes no second trip to the provider. */
async function parkAtGate(
  tx: Transaction,
  match: Match,
  { attempt, proof, client }: Arrival,
): Promise<AtGate> {
  if (match.kind === "no-address")
    return { gate: "address", handle: await park(tx, "address", { attempt, proof: match.proof }, client) };
  if (match.kind === "new" || match.kind === "claim")
    return { gate: "terms", handle: await park(tx, "terms", { attempt, proof: match.proof }, client) };
  const userId = match.user.id;
  if (match.kind === "unproven")
    return { gate: "link", handle: await park(tx, "link", { attempt, proof: match.proof, userId }, client) };
  return { gate: "totp", handle: await park(tx, "totp", { attempt, proof, userId }, client) };
}

async function openSession(
  tx: Transaction,
  user: PublicUser,
  opener: Pick<NewSession, "owner" | "identityId">,
  { attempt, proof, client }: Arrival,
): Promise<SignedIn | undefined> {
  const session = await issueSession(
    tx,
    { ...opener, method: proof.method, factors: factorsShown(attempt, user.id), remember: attempt.remember },
    client,
  );
  const destination = attempt.returnTo ?? defaultLanding(user.role);
  const landing = attempt.reviewsWaysIn ? reviewOfWaysIn(destination) : destination;
  return session && { user: publicUser(user), session, landing };
}

/** The account page lists them itself, so someone on their way there needs no page in between. */
function reviewOfWaysIn(destination: ReturnTo): ReturnTo {
  return destination === hubUrl("/account")
    ? hubUrl("/account", { done: "checkWaysIn", section: "providers" }, "providers")
    : hubUrl("/account/ways-in", { return_to: destination });
}
