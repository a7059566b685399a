import { z } from "zod";
import { type Claims, claimsSchema, issuers, mergeClaims, nowSeconds, randomToken } from "../claims";

export const eventSchema = z
  .object({
    // Any type is allowed, so that a receiver can be tried with one it does not know.
    type: z.string().regex(/^[\w-]+$/, "Give the last path segment, such as sessions-revoked."),
    sub: z.string().min(1).optional(),
    reason: z.string().optional(),
    state: z.string().optional(),
    claims: claimsSchema.default({}),
  })
  .refine(({ type, sub }) => sub !== undefined || ["verification", "token-revoked"].includes(type), {
    path: ["sub"],
    error: "This type of event is about an account.",
  });
export type SecurityEvent = z.infer<typeof eventSchema>;

export function eventTypeUri(type: string): string {
  const family = type === "tokens-revoked" || type === "token-revoked" ? "oauth" : "risc";
  return `https://schemas.openid.net/secevent/${family}/event-type/${type}`;
}

function detailsOf({ type, sub, reason, state }: SecurityEvent): Claims {
  if (type === "verification") return { state };
  if (type !== "token-revoked")
    return { subject: { subject_type: "iss-sub", iss: issuers.google, sub }, reason };
  // This one names a token, and no account.
  const token = {
    token_type: "refresh_token",
    token_identifier_alg: "prefix",
    token: `1//${randomToken()}`.slice(0, 16),
  };
  return { subject: { subject_type: "oauth_token", ...token } };
}

/** It has no `exp`: an event is history, and does not expire. */
export function eventClaims(clientId: string, event: SecurityEvent): Claims {
  const events = { [eventTypeUri(event.type)]: detailsOf(event) };
  const standard = { iss: issuers.google, aud: clientId, iat: nowSeconds(), jti: randomToken(16), events };
  return mergeClaims(standard, event.claims);
}
