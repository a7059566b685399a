import type { ProviderProof } from "@/lib/domain/methods/proof";
import type { Provider } from "@/lib/domain/providers/provider";
import { hasSignedOut } from "@/lib/domain/sessions/cookies";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import type { Fields } from "@/lib/platform/http/input";
import { addressLimit, spend } from "@/lib/platform/http/limits";
import type { Attempt } from "./attempt";
import { consumeAttempt, HANDLE_PREFIX, park, peekAttempt } from "./waiting-attempts";

const CANCELLED = ["access_denied", "user_cancelled_authorize", "consent_required"];

export async function leaveForProvider(
  { id, redirectFlow }: Provider,
  attempt: Attempt,
  browser: Browser,
): Promise<Response> {
  if (!redirectFlow) throw new FoyerError("OAUTH_DISABLED");
  await spend(addressLimit("attempts", browser.address));
  const secrets = { nonce: HANDLE_PREFIX + randomToken(), codeVerifier: randomToken() };
  const state = await park(db(), `at ${id}`, { attempt, ...secrets }, browser);
  const location = await redirectFlow.authorizationUrl({ state, ...secrets }, hasSignedOut(browser));
  return new Response(null, { status: 303, headers: { location } });
}

/** `onAttempt` learns of the attempt before anything can fail, so that an error keeps its return URL. */
export async function returnFromProvider(
  { id, redirectFlow }: Provider,
  callback: Fields,
  browser: Browser,
  onAttempt: (attempt: Attempt) => void,
): Promise<{ attempt: Attempt; proof: ProviderProof }> {
  const { state = "", code, error } = callback;
  const parked = await peekAttempt(db(), `at ${id}`, state, browser);
  if (parked) onAttempt(parked.attempt);
  if (!redirectFlow) throw new FoyerError("OAUTH_DISABLED");
  if (!parked || !(await consumeAttempt(db(), state))) throw new FoyerError("INVALID_STATE");
  if (error && CANCELLED.includes(error)) throw new FoyerError("ACCESS_DENIED");
  if (error || !code) {
    const cause = /^[a-z_]{1,40}$/.exec(error ?? "")?.[0];
    throw new FoyerError("TOKEN_EXCHANGE_FAILED", { reason: `The callback brought ${cause ?? "no code"}.` });
  }

  const { attempt, nonce, codeVerifier } = parked;
  return { attempt, proof: await redirectFlow.prove({ ...callback, code }, { state, nonce, codeVerifier }) };
}
