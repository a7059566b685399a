import { randomToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import type { Provider } from "@/lib/platform/db/generated/enums";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import type { Fields } from "@/lib/platform/http/input";
import { addressLimit, spend } from "@/lib/platform/http/limits";
import { appleAuthorizationUrl, proveAppleCode } from "@/lib/domain/methods/apple/code-flow";
import {
  googleAuthorizationUrl,
  hasGoogleCodeFlow,
  proveGoogleCode,
} from "@/lib/domain/methods/google/code-flow";
import { GOOGLE_ISSUER } from "@/lib/domain/methods/google/id-token";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { isUsable } from "@/lib/domain/methods/providers";
import { hasSignedOut } from "@/lib/domain/sessions/cookies";
import type { Attempt } from "./attempt";
import { consumeAttempt, HANDLE_PREFIX, park, peekAttempt } from "./waiting-attempts";

const CANCELLED = ["access_denied", "user_cancelled_authorize"];

export function hasRedirectFlow(provider: Provider): boolean {
  return provider === "google" ? hasGoogleCodeFlow() : isUsable(provider);
}

export async function leaveForProvider(
  provider: Provider,
  attempt: Attempt,
  browser: Browser,
): Promise<Response> {
  if (!hasRedirectFlow(provider)) throw new FoyerError("OAUTH_DISABLED");
  await spend(addressLimit("attempts", browser.address));
  const secrets = { nonce: HANDLE_PREFIX + randomToken(), codeVerifier: randomToken() };
  const state = await park(db(), provider, { attempt, ...secrets }, browser);
  // After a sign-out, Google would pick the same account again without asking.
  const location =
    provider === "google"
      ? googleAuthorizationUrl(state, secrets, hasSignedOut(browser))
      : appleAuthorizationUrl(state, secrets);
  return new Response(null, { status: 303, headers: { location } });
}

/** `onAttempt` learns of the attempt before anything can fail, so that an error keeps its return URL. */
export async function returnFromProvider(
  provider: Provider,
  callback: Fields,
  browser: Browser,
  onAttempt: (attempt: Attempt) => void,
): Promise<{ attempt: Attempt; proof: ProviderProof }> {
  const { state = "", code, error, iss } = callback;
  const parked = await peekAttempt(db(), provider, state, browser);
  if (parked) onAttempt(parked.attempt);
  if (!hasRedirectFlow(provider)) throw new FoyerError("OAUTH_DISABLED");
  if (!parked || !(await consumeAttempt(db(), state))) throw new FoyerError("INVALID_STATE");
  if (provider === "google" && iss !== undefined && iss !== GOOGLE_ISSUER) {
    throw new FoyerError("INVALID_STATE", { reason: "The callback names another issuer." });
  }
  if (error && CANCELLED.includes(error)) throw new FoyerError("ACCESS_DENIED");
  if (error || !code)
    throw new FoyerError("TOKEN_EXCHANGE_FAILED", { reason: "The callback brought no code." });

  const proof = await (provider === "google"
    ? proveGoogleCode(code, parked)
    : proveAppleCode(code, parked.nonce, callback.user));
  return { attempt: parked.attempt, proof };
}
