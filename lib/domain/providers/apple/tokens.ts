import { errors, jwtVerify, type JWK } from "jose";
import { z } from "zod";
import { FoyerError } from "@/lib/platform/http/errors";
import {
  flagClaim,
  subjectClaim,
  textClaim,
  verifiedEmailOf,
  type ProviderProof,
} from "@/lib/domain/methods/proof";
import { serverUrl } from "@/lib/domain/providers/endpoints";
import { APPLE_ENDPOINTS } from "./client";
import { SigningKeys } from "@/lib/domain/providers/signing-keys";
import { keyIdOf } from "@/lib/domain/providers/token-header";
import { shared } from "@/lib/platform/process/shared";

export const APPLE_ISSUER = "https://appleid.apple.com";

const APPLE_MAILBOX = /@(icloud\.com|me\.com|mac\.com|private\.icloud\.com|privaterelay\.appleid\.com)$/;

const idTokenClaims = z.object({
  sub: subjectClaim,
  aud: z.string(),
  exp: z.number(),
  nonce: z.string().optional(),
  email: textClaim,
  email_verified: flagClaim,
  is_private_email: flagClaim,
});

export type AppleClaims = z.infer<typeof idTokenClaims>;

const keys = shared("apple-keys", () => {
  const keySet = z.object({ keys: z.array(z.looseObject({ kid: z.string(), kty: z.string() })) });
  return new SigningKeys<JWK>(
    () => serverUrl(APPLE_ENDPOINTS.keys),
    keySet.transform((set) => new Map(set.keys.map((key) => [key.kid, key]))),
  );
});

export function invalidAppleToken(reason: string): FoyerError {
  return new FoyerError("INVALID_APPLE_TOKEN", { reason });
}

/** Verifies anything that Apple signs: ID tokens and server notifications. */
export async function verifyAppleJwt<Claims>(
  token: string,
  audiences: string[],
  schema: z.ZodType<Claims>,
): Promise<Claims> {
  const keyId = keyIdOf(token);
  if (keyId === undefined) throw invalidAppleToken("It is not an ID token.");
  const key = await keys().find(keyId);
  if (!key) throw invalidAppleToken("Apple does not publish its signing key.");

  const { payload } = await jwtVerify(token, key, {
    issuer: APPLE_ISSUER,
    audience: audiences,
    algorithms: ["RS256"],
  }).catch((error: unknown) => {
    const isClaim = error instanceof errors.JWTClaimValidationFailed || error instanceof errors.JWTExpired;
    throw invalidAppleToken(isClaim ? `Its "${error.claim}" claim is wrong.` : "The signature is wrong.");
  });
  const claims = schema.safeParse(payload).data;
  if (!claims) throw invalidAppleToken("Its claims are malformed.");
  return claims;
}

export function verifyAppleIdToken(token: string, audiences: string[]): Promise<AppleClaims> {
  return verifyAppleJwt(token, audiences, idTokenClaims);
}

/** Apple never puts the name into a token, so it comes separately. */
export function appleProof(claims: AppleClaims, name: string | null): ProviderProof {
  // Apple runs the relay, so a relay address needs no further check.
  const verifiedEmail = verifiedEmailOf({
    ...claims,
    email_verified: claims.email_verified || claims.is_private_email,
  });
  return {
    method: "apple",
    subject: claims.sub,
    verifiedEmail,
    ...(claims.email && claims.email_verified && !verifiedEmail && { hasUnsupportedEmail: true }),
    isAuthoritative: verifiedEmail !== null && (claims.is_private_email || APPLE_MAILBOX.test(verifiedEmail)),
    name,
    avatarUrl: null,
  };
}
