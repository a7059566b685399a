import { db } from "@/lib/platform/db/client";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { addressLimit, spend } from "@/lib/platform/http/limits";
import { googleProof, invalidGoogleToken, verifyGoogleIdToken } from "@/lib/domain/providers/google/id-token";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { googleAudiences } from "@/lib/domain/providers/google/client";
import { unverifiedNonceOf } from "@/lib/domain/providers/token-header";
import { withChoices, type Attempt, type Choices } from "@/lib/flows/sign-in/attempt";
import { consumeAttempt, park, peekAttempt } from "@/lib/flows/sign-in/waiting-attempts";

export async function issueNonce(attempt: Attempt, browser: Browser): Promise<string> {
  googleAudiences("browser");
  await spend(addressLimit("attempts", browser.address));
  return park(db(), "google-button", { attempt }, browser);
}

/** The button's popup, One Tap and redirect mode all deliver the same credential. */
export async function proveGoogleCredential(
  credential: string,
  choices: Choices,
  browser: Browser,
  onAttempt?: (attempt: Attempt) => void,
): Promise<{ attempt: Attempt; proof: ProviderProof }> {
  // Looked up first, so that an error keeps the return URL when the token cannot be verified.
  const nonce = unverifiedNonceOf(credential);
  const parked = await peekAttempt(db(), "google-button", nonce, browser);
  if (parked) onAttempt?.(parked.attempt);
  const claims = await verifyGoogleIdToken(credential, googleAudiences("browser"));
  if (!parked || !nonce || claims.nonce !== nonce)
    throw invalidGoogleToken("Its nonce is used up, or was not issued to this browser.");
  const attempt = withChoices(parked.attempt, choices);
  if (!(await consumeAttempt(db(), nonce))) throw invalidGoogleToken("Its nonce is used up, or has expired.");
  return { attempt, proof: googleProof(claims) };
}

/** In redirect mode Google's script sets a cookie on our page and Google posts the same value. */
export function checkGoogleCsrfToken(posted: string | undefined, browser: Browser): void {
  if (posted && posted === browser.cookies.get("g_csrf_token")) return;
  throw new FoyerError("INVALID_STATE", {
    reason: "g_csrf_token is missing, or differs between cookie and form.",
  });
}
