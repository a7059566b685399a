import { createHash, randomBytes, timingSafeEqual } from "node:crypto";

export function randomToken(bytes = 32): string {
  return randomBytes(bytes).toString("base64url");
}

/** Tokens are random, so a fast hash suffices to keep a database leak from yielding usable ones. */
export function hashToken(token: string): string {
  return createHash("sha256").update(token).digest("base64url");
}

/** As PostgreSQL writes it with `encode(sha256(…), 'hex')`, so that a query can make the same. */
export function hexDigest(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

export function isSameToken(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(hashToken(given)), Buffer.from(hashToken(expected)));
}

// No 0, 1, I or O: these codes are read and typed by people.
const READABLE = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789";

export function readableCode(length: number): string {
  return Array.from(randomBytes(length), (byte) => READABLE[byte % READABLE.length]).join("");
}
