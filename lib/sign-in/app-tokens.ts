import { fullName, type ProviderProof } from "@/lib/methods/proof";
import { exchangeAppleCode } from "@/lib/methods/apple/code-flow";
import { appleProof, invalidAppleToken, verifyAppleIdToken } from "@/lib/methods/apple/tokens";
import { googleProof, invalidGoogleToken, verifyGoogleIdToken } from "@/lib/methods/google/id-token";
import { requireAudiences } from "@/lib/methods/providers";
import { HANDLE_PREFIX } from "./parking";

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
}

export async function proveAppleAppToken(credential: AppleCredential): Promise<ProviderProof> {
  const claims = await verifyAppleIdToken(credential.appleToken, requireAudiences("apple", "app"));
  if (claims.nonce?.startsWith(HANDLE_PREFIX)) throw invalidAppleToken(FOR_A_BROWSER);
  const proof = appleProof(claims, fullName(credential.name ?? undefined));
  if (!credential.authorizationCode) return proof;

  const exchanged = await exchangeAppleCode(credential.authorizationCode, claims.aud);
  if (exchanged.claims.sub !== claims.sub) throw invalidAppleToken("The code belongs to someone else.");
  return { ...proof, grant: exchanged.grant };
}
