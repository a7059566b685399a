import { db } from "@/lib/platform/db/client";
import type { App } from "@/lib/platform/http/client";
import { fullName, type ProviderProof } from "@/lib/domain/methods/proof";
import { exchangeAppleCode } from "@/lib/domain/providers/apple/code-flow";
import { appleProof, invalidAppleToken, verifyAppleIdToken } from "@/lib/domain/providers/apple/tokens";
import { appleAudiences } from "@/lib/domain/providers/apple/client";
import {
  FOR_A_BROWSER,
  HANDLE_PREFIX,
  park,
  peekAttempt,
  type Parked,
} from "@/lib/flows/sign-in/waiting-attempts";

interface AppleCredential {
  appleToken: string;
  name?: string | null;
  authorizationCode?: string | null;
  redirectUri?: string | null;
}

export async function proveAppleAppToken(credential: AppleCredential, app: App): Promise<ProviderProof> {
  const claims = await verifyAppleIdToken(credential.appleToken, appleAudiences("app"));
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
