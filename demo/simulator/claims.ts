import { createHash, randomBytes } from "node:crypto";
import { z } from "zod";
import type { IdTokenProvider } from "./options";

export const claimsSchema = z.record(z.string(), z.unknown());
export type Claims = z.infer<typeof claimsSchema>;

/** The real issuers, so that the hub needs no special case to accept the tokens. */
export const issuers: Record<IdTokenProvider, string> = {
  google: "https://accounts.google.com",
  apple: "https://appleid.apple.com",
};

const lifetimeSeconds: Record<IdTokenProvider, number> = { google: 3600, apple: 600 };

export function nowSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

export function randomToken(bytes = 24): string {
  return randomBytes(bytes).toString("hex");
}

export function sha256(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** OpenID Connect's `at_hash` and `c_hash`. */
export function halfHash(value: string): string {
  return sha256(value).subarray(0, 16).toString("base64url");
}

/** Later layers win, and `null` removes a claim. */
export function mergeClaims(...layers: Claims[]): Claims {
  const merged = new Map(layers.flatMap((layer) => Object.entries(layer)));
  return Object.fromEntries([...merged].filter(([, value]) => value !== null && value !== undefined));
}

/** A layer for `mergeClaims` that removes the named claims. */
export function without(names: string[]): Claims {
  return Object.fromEntries(names.map((name) => [name, null]));
}

/** A layer for `mergeClaims` that removes the claims of every scope that was not granted. */
export function outOfScope(claimsByScope: Record<string, string[]>, scopes: string[]): Claims {
  return without(
    Object.entries(claimsByScope).flatMap(([scope, names]) => (scopes.includes(scope) ? [] : names)),
  );
}

export function standardClaims(provider: IdTokenProvider, audience: string): Claims {
  const iat = nowSeconds();
  return { iss: issuers[provider], aud: audience, iat, exp: iat + lifetimeSeconds[provider] };
}

/** A stable subject in the provider's shape. Google's 21 digits overflow a JavaScript number. */
export function subjectFor(provider: IdTokenProvider, seed: string): string {
  const hex = sha256(`${provider}:${seed.toLowerCase()}`).toString("hex");
  const digits = BigInt(`0x${hex}`).toString().slice(-20);
  if (provider === "google") return `1${digits}`;
  return `${digits.slice(0, 6)}.${hex.slice(0, 32)}.${digits.slice(-4)}`;
}

export function textOf(claim: unknown): string | undefined {
  return typeof claim === "string" ? claim : undefined;
}

/** The given address, or else one that follows from the account's ID, or else a stranger's. */
export function emailFor(given: Claims, id: string | undefined, domain = "example.com"): string {
  return textOf(given.email) ?? `person-${sha256(id ?? randomToken()).toString("hex", 0, 6)}@${domain}`;
}

/** A GUID that is always the same for one seed. */
export function guidFor(seed: string): string {
  const hex = sha256(seed.toLowerCase()).toString("hex", 0, 16);
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Defaults for who a token is about: a subject and an email imply each other; with neither, a stranger. */
export function defaultIdentity(provider: IdTokenProvider, given: Claims): { sub: string } & Claims {
  const givenSubject = textOf(given.sub);
  const email = emailFor(given, givenSubject, provider === "google" ? "gmail.com" : "example.com");
  return { sub: givenSubject ?? subjectFor(provider, email), email, email_verified: true };
}
