import type { ProviderProof } from "@/lib/domain/methods/proof";
import { googleAudiences } from "@/lib/domain/providers/google/client";
import { googleProof, invalidGoogleToken, verifyGoogleIdToken } from "@/lib/domain/providers/google/id-token";
import { FOR_A_BROWSER, HANDLE_PREFIX } from "@/lib/flows/sign-in/waiting-attempts";

export async function proveGoogleAppToken({ googleToken }: { googleToken: string }): Promise<ProviderProof> {
  const claims = await verifyGoogleIdToken(googleToken, googleAudiences("app"));
  if (claims.nonce?.startsWith(HANDLE_PREFIX)) throw invalidGoogleToken(FOR_A_BROWSER);
  return googleProof(claims);
}
