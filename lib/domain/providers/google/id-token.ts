import { createPublicKey, type KeyObject } from "node:crypto";
import type { Certificates } from "google-auth-library";
import { z } from "zod";
import { FoyerError } from "@/lib/platform/http/errors";
import {
  flagClaim,
  fullName,
  subjectClaim,
  textClaim,
  verifiedEmailOf,
  type ProviderProof,
} from "@/lib/domain/methods/proof";
import { serverUrl } from "@/lib/domain/providers/endpoints";
import { GOOGLE_ENDPOINTS } from "./client";
import { SigningKeys } from "@/lib/domain/providers/signing-keys";
import { keyIdOf } from "@/lib/domain/providers/token-header";
import { shared } from "@/lib/platform/process/shared";
import { parseAvatarUrl } from "@/lib/domain/users/avatar-url";

export const GOOGLE_ISSUER = "https://accounts.google.com";
const ISSUERS = [GOOGLE_ISSUER, "accounts.google.com"];
const CLOCK_SKEW_SECONDS = 300;

export const googleProfile = z.object({
  sub: subjectClaim,
  email: textClaim,
  email_verified: flagClaim,
  hd: textClaim,
  name: textClaim,
  given_name: textClaim,
  family_name: textClaim,
  picture: textClaim,
});

const idTokenClaims = googleProfile.extend({
  iat: z.number(),
  exp: z.number(),
  nbf: z.number().optional(),
  nonce: z.string().optional(),
});

export type GoogleProfile = z.infer<typeof googleProfile>;
export type GoogleClaims = z.infer<typeof idTokenClaims>;

// The library's own key fetch has no time limit, is not shared between callers and never looks for a new key.
const keys = shared("google-keys", () => {
  const pems = z.record(z.string(), z.string().transform(readPem).pipe(z.custom<KeyObject>(Boolean)));
  return new SigningKeys(
    () => serverUrl(GOOGLE_ENDPOINTS.keys),
    pems.transform((byKeyId) => new Map(Object.entries(byKeyId))),
  );
});

/** The library hands its key to node:crypto as it is, and reading a PEM takes longer than checking a signature. */
function readPem(pem: string): KeyObject | undefined {
  try {
    return createPublicKey(pem);
  } catch {
    return undefined;
  }
}

// Loaded at first use: commands read the registry too, and verify nothing.
const verifier = shared(
  "google-verifier",
  async () => new (await import("google-auth-library")).OAuth2Client(),
);

// The library's messages quote the token or its payload, so only their opening words are used.
const REASONS: [RegExp, string][] = [
  [/^Invalid token signature/, "The signature is wrong."],
  [/^Token used too late/, "It has expired."],
  [/^Token used too early/, "It is not valid yet. Check the server's clock."],
  [/^Invalid issuer/, "Google did not issue it."],
  [/^Wrong recipient/, "It was issued for another client ID."],
];

export function invalidGoogleToken(reason: string): FoyerError {
  return new FoyerError("INVALID_GOOGLE_TOKEN", { reason });
}

/** Checks everything but the nonce, which only the caller can know. */
export async function verifyGoogleIdToken(
  token: string,
  audiences: [string, ...string[]],
): Promise<GoogleClaims> {
  const keyId = keyIdOf(token);
  if (keyId === undefined) throw invalidGoogleToken("It is not an ID token.");
  const key = await keys().find(keyId);
  if (!key) throw invalidGoogleToken("Google does not publish its signing key.");

  const ticket = await (
    await verifier()
  )
    .verifySignedJwtWithCertsAsync(token, { [keyId]: key } as unknown as Certificates, audiences, ISSUERS)
    .catch(({ message }: Error) => {
      throw invalidGoogleToken(
        REASONS.find(([opening]) => opening.test(message))?.[1] ?? "Its claims are malformed.",
      );
    });
  const claims = idTokenClaims.safeParse(ticket.getPayload()).data;
  if (!claims) throw invalidGoogleToken("It has no valid subject.");

  // The library accepts a token for five minutes past its end, and ignores nbf.
  const now = Date.now() / 1000;
  if (claims.exp <= now) throw invalidGoogleToken("It has expired.");
  if ((claims.nbf ?? 0) > now + CLOCK_SKEW_SECONDS) throw invalidGoogleToken("It is not valid yet.");
  return claims;
}

export function googleProof(profile: GoogleProfile & { iat?: number }): ProviderProof {
  const verifiedEmail = verifiedEmailOf(profile);
  return {
    method: "google",
    subject: profile.sub,
    issuedAt: profile.iat && profile.iat * 1000,
    verifiedEmail,
    ...(profile.email && profile.email_verified && !verifiedEmail && { hasUnsupportedEmail: true }),
    // Google's own rule: Gmail, or a Workspace account, which is the one kind with an `hd` claim.
    isAuthoritative: verifiedEmail !== null && (verifiedEmail.endsWith("@gmail.com") || Boolean(profile.hd)),
    name: fullName(profile.name) ?? fullName(profile.given_name, profile.family_name),
    avatarUrl: parseAvatarUrl(profile.picture) ?? null,
  };
}
