import { z } from "zod";
import { FoyerError } from "@/lib/platform/http/errors";
import { singleLine } from "@/lib/platform/http/input";
import { normalizeEmail } from "@/lib/domain/users/email";

export const MAX_TOKEN_LENGTH = 8 * 1024;

export const appleGrantSchema = z.object({ clientId: z.string(), refreshToken: z.string() });
export type AppleGrant = z.infer<typeof appleGrantSchema>;

export const providerProofSchema = z.object({
  /** The provider's id. */
  method: z.string(),
  subject: z.string(),
  /** Null when the provider sent none, or one that it has not verified. */
  verifiedEmail: z.string().nullable(),
  /** It gave one that cannot be stored, such as jürgen@example.com. */
  hasUnsupportedEmail: z.boolean().optional(),
  /** An address that it gave and that proves nothing: a suggestion for the person to confirm. */
  claimedEmail: z.string().optional(),
  /** In place of a verified one: an address whose mailed link this browser has just opened. */
  confirmedEmail: z.string().optional(),
  /** In milliseconds, for a token that a client can keep and present later. */
  issuedAt: z.number().optional(),
  /** The provider runs that mailbox, so its word holds today and not only on the day it checked. */
  isAuthoritative: z.boolean(),
  name: z.string().nullable(),
  avatarUrl: z.string().nullable(),
  grant: appleGrantSchema.optional(),
});

const accountProofSchema = z.object({
  method: z.enum(["password", "mail", "operator"]),
  userId: z.string(),
  /** The password hash at the time of the proof. A reset in between voids it. */
  passwordHash: z.string().nullable(),
});

export const proofSchema = z.union([providerProofSchema, accountProofSchema]);

export type ProviderProof = z.infer<typeof providerProofSchema>;
export type AccountProof = z.infer<typeof accountProofSchema>;
/** What a method hands over once it has verified someone. */
export type Proof = z.infer<typeof proofSchema>;

export const subjectClaim = z.string().regex(/^[\x21-\x7e]{1,255}$/);

/** Providers send some flags as strings, and "false" is truthy. */
export const flagClaim = z
  .unknown()
  .optional()
  .transform((value) => value === true || value === "true");

export const textClaim = z.string().optional().catch(undefined);

export function verifiedEmailOf(claims: { email?: string; email_verified: boolean }): string | null {
  return (claims.email_verified && normalizeEmail(claims.email)) || null;
}

/** A provider's address, and its word on it, as a proof holds them. */
export function addressClaims(
  email: string | undefined,
  isVerified: boolean,
): Pick<ProviderProof, "verifiedEmail" | "claimedEmail" | "hasUnsupportedEmail"> {
  const address = normalizeEmail(email);
  if (!address && email?.includes("@")) return { verifiedEmail: null, hasUnsupportedEmail: true };
  return isVerified ? { verifiedEmail: address ?? null } : { verifiedEmail: null, claimedEmail: address };
}

/** The address to show a person as the one that they came with. */
export function shownEmail({
  verifiedEmail,
  confirmedEmail,
  claimedEmail,
}: ProviderProof): string | undefined {
  return verifiedEmail ?? confirmedEmail ?? claimedEmail;
}

/** Why a proof brings no address. */
export function missingEmail({ hasUnsupportedEmail }: ProviderProof): FoyerError {
  return new FoyerError(hasUnsupportedEmail ? "EMAIL_UNSUPPORTED" : "EMAIL_UNVERIFIED");
}

export function fullName(...parts: (string | undefined)[]): string | null {
  const name = singleLine(parts.filter(Boolean).join(" "));
  // Some issuers fill the name with the address. A name here is public.
  return normalizeEmail(name) ? null : name;
}
