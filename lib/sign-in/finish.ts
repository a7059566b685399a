import { count } from "@/lib/audit/counts";
import { recordEvent } from "@/lib/audit/events";
import { transaction, type Transaction } from "@/lib/db/client";
import type { Client } from "@/lib/http/client";
import { asFoyerError, FoyerError } from "@/lib/http/errors";
import type { Proof } from "@/lib/methods/proof";
import { hasSecondFactor } from "@/lib/methods/totp/second-factor";
import { defaultLanding, type ReturnTo } from "@/lib/network/return-to";
import { sessionIdsHeldBy } from "@/lib/sessions/check";
import { issueSession, type IssuedSession } from "@/lib/sessions/issue";
import { endSessions } from "@/lib/sessions/revoke";
import { publicUser, type PublicUser } from "@/lib/users/public-user";
import { isConsentNeeded } from "@/lib/users/sign-up";
import type { Attempt } from "./attempt";
import { applyMatch, completeWaitingLink, matchAccount, type Match } from "./linking";
import { park } from "./parking";

export interface SignedIn {
  gate?: undefined;
  user: PublicUser;
  session: IssuedSession;
  landing: ReturnTo;
}

export interface AtGate {
  gate: "terms" | "link" | "totp";
  handle: string;
  returnTo?: ReturnTo;
}

export type SignIn = SignedIn | AtGate;

/** The one way to a session. Every method, in a browser or by API, ends here, so none can skip a gate. */
export async function finishSignIn(attempt: Attempt, proof: Proof, client: Client): Promise<SignIn> {
  const replaced = [
    ...attempt.replacesSessionIds,
    ...(client.kind === "browser" ? await sessionIdsHeldBy(client) : []),
  ];
  const signIn = await transaction(async (tx): Promise<SignIn> => {
    const match = await matchAccount(tx, proof);
    checkStatus(match);
    checkGoal(match, attempt);
    const stop = await stopAtGate(tx, match, attempt, proof, client);
    if (stop) return { ...stop, returnTo: attempt.returnTo };

    const user = await completeWaitingLink(tx, await applyMatch(tx, match, attempt, client), attempt, client);
    const { method } = proof;
    await endSessions(tx, replaced);
    const session = await issueSession(tx, { userId: user.id, method, remember: attempt.remember }, client);
    await recordEvent(tx, {
      type: "signed-in",
      userId: user.id,
      address: client.address,
      detail: { method },
    });
    return { user: publicUser(user), session, landing: attempt.returnTo ?? defaultLanding(user.role) };
  }).catch((error: unknown) => {
    throw asFoyerError(error, "SAVE_FAILED");
  });
  if (!signIn.gate) count("sign-in", proof.method);
  return signIn;
}

function checkStatus({ kind, user }: Match): void {
  if (user?.status === "deactivated") throw new FoyerError("DEACTIVATED");
  if (user?.status === "pending" && kind !== "claim") throw new FoyerError("ACCOUNT_INACTIVE");
}

function checkGoal({ kind }: Match, { goal }: Attempt): void {
  if (goal === "sign-in" && kind === "new") throw new FoyerError("USER_NOT_FOUND");
  if (goal === "sign-up" && kind !== "new" && kind !== "claim") throw new FoyerError("USER_EXISTS");
}

/** Parks the attempt with its proof, so that passing the gate takes no second trip to the provider. */
async function stopAtGate(
  tx: Transaction,
  match: Match,
  attempt: Attempt,
  proof: Proof,
  client: Client,
): Promise<AtGate | undefined> {
  if (match.kind === "new" || match.kind === "claim") {
    // An app still holds its token and can send it again, so it just gets the error when the user is made.
    if (client.kind === "app" || attempt.terms || !isConsentNeeded()) return undefined;
    return { gate: "terms", handle: await park(tx, "terms", { attempt, proof: match.proof }, client) };
  }
  const userId = match.user.id;
  if (match.kind === "unproven") {
    return { gate: "link", handle: await park(tx, "link", { attempt, proof: match.proof, userId }, client) };
  }
  if (attempt.secondFactorOf !== userId && (await hasSecondFactor(tx, userId))) {
    return { gate: "totp", handle: await park(tx, "totp", { attempt, proof, userId }, client) };
  }
  return undefined;
}
