import { db } from "@/lib/platform/db/client";
import type { App } from "@/lib/platform/http/client";
import { fullName, type ProviderProof } from "@/lib/domain/methods/proof";
import { exchangeAppleCode } from "@/lib/domain/methods/apple/code-flow";
import { appleProof, invalidAppleToken, verifyAppleIdToken } from "@/lib/domain/methods/apple/tokens";
import { googleProof, invalidGoogleToken, verifyGoogleIdToken } from "@/lib/domain/methods/google/id-token";
import { requireAudiences } from "@/lib/domain/methods/providers";
import { HANDLE_PREFIX, park, peekAttempt, type Parked } from "./waiting-attempts";

// A browser's token is good once and in that browser. Accepting it here would undo both.
const FOR_A_BROWSER = "It was issued for a browser's sign-in.";

export async function proveGoogleAppToken({ googleToken }: { googleToken: string }): Promise<ProviderProof> {
  const claims = await verifyGoogleIdToken(googleToken, requireAudiences("google", "app"));
  if (claims.nonce?.startsWith(HANDLE_PREFIX)) throw invalidGoogleToken(FOR_A_BROWSER);
  return googleProof(claims);
}

interface AppleCredential {
  appleToken: string;
  name?: string | null;
  authorizationCode?: string | null;
  redirectUri?: string | null;
}

export async function proveAppleAppToken(credential: AppleCredential, app: App): Promise<ProviderProof> {
  const claims = await verifyAppleIdToken(credential.appleToken, requireAudiences("apple", "app"));
  if (claims.nonce?.startsWith(HANDLE_PREFIX)) throw invalidAppleToken(FOR_A_BROWSER);
  const proof = appleProof(claims, fullName(credential.name ?? undefined));
  if (!credential.authorizationCode) return proof;

  const { subject, grant } = await redeemAppleCode(
    credential.authorizationCode,
    claims.aud,
    credential.redirectUri ?? undefined,
    app,
  );
  if (subject !== claims.sub) throw invalidAppleToken("The code belongs to someone else.");
  return { ...proof, grant };
}

/** Apple takes a code once, but an app sends it again after a 404, a 409 or a missing consent. */
async function redeemAppleCode(
  code: string,
  clientId: string,
  redirectUri: string | undefined,
  app: App,
): Promise<Parked<"apple-code">> {
  const handle = `${clientId} ${code}`;
  const earlier = await peekAttempt(db(), "apple-code", handle, app);
  if (earlier) return earlier;
  const { claims, grant } = await exchangeAppleCode(code, clientId, redirectUri);
  const redeemed = { subject: claims.sub, grant };
  await park(db(), "apple-code", redeemed, app, handle);
  return redeemed;
}
