import { z } from "zod";
import type { Provider } from "@/lib/platform/db/generated/enums";
import { FoyerError } from "@/lib/platform/http/errors";
import { singleLine } from "@/lib/platform/http/input";
import { normalizeEmail } from "@/lib/domain/users/email";

export const MAX_TOKEN_LENGTH = 8 * 1024;

export const providerSchema = z.enum(["google", "apple"]);
export const PROVIDER_NAMES: Record<Provider, string> = { google: "Google", apple: "Apple" };

export const appleGrantSchema = z.object({ clientId: z.string(), refreshToken: z.string() });
export type AppleGrant = z.infer<typeof appleGrantSchema>;

export const providerProofSchema = z.object({
  method: providerSchema,
  subject: z.string(),
  /** Null when the provider sent none, or one that it has not verified. */
  verifiedEmail: z.string().nullable(),
  /** It verified one that cannot be stored, such as jürgen@example.com. */
  hasUnsupportedEmail: z.boolean().optional(),
  /** The provider runs that mailbox, so its word holds today and not only on the day it checked. */
  isAuthoritative: z.boolean(),
  name: z.string().nullable(),
  avatarUrl: z.string().nullable(),
  grant: appleGrantSchema.optional(),
});

const accountProofSchema = z.object({
  method: z.enum(["password", "mail"]),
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

/** Both providers send some flags as strings, and "false" is truthy. */
export const flagClaim = z
  .unknown()
  .optional()
  .transform((value) => value === true || value === "true");

export const textClaim = z.string().optional().catch(undefined);

export function verifiedEmailOf(claims: { email?: string; email_verified: boolean }): string | null {
  return (claims.email_verified && normalizeEmail(claims.email)) || null;
}

/** Why a proof brings no address. */
export function missingEmail({ hasUnsupportedEmail }: ProviderProof): FoyerError {
  return new FoyerError(hasUnsupportedEmail ? "EMAIL_UNSUPPORTED" : "EMAIL_UNVERIFIED");
}

export function fullName(...parts: (string | undefined)[]): string | null {
  return singleLine(parts.filter(Boolean).join(" "));
}
