import { clearCookie, cookiePairs, setCookie } from "../cookies.js";
import type { RequestHeaders } from "../request.js";

const PREFIX = "__Host-foyer-handoff.";
// Only the trip to the hub and back has to fit: a sign-in there ends in a new start.
const LIFETIME_SECONDS = 120;
/**
 * A cookie for each handoff, so that tabs do not overwrite each other's, but from a fixed set of names: requests
 * that start together cannot see each other's cookies, and would pile them up until a server refuses the header.
 */
const SLOTS = 10;

/** Turns, so that handoffs that start together take different names. */
let nextSlot = 0;

function base64url(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

async function challengeOf(verifier: string): Promise<string> {
  return base64url(new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier))));
}

const verifierCookies = (headers: RequestHeaders): [string, string][] =>
  cookiePairs(headers).filter(([name]) => name.startsWith(PREFIX) && /^[\w.-]+$/.test(name));

export const holdsVerifiers = (headers: RequestHeaders): boolean => verifierCookies(headers).length > 0;

function takeSlot(headers: RequestHeaders): string {
  const inUse = new Set(verifierCookies(headers).map(([name]) => name));
  for (let tries = 0; tries < SLOTS && inUse.has(PREFIX + nextSlot); tries++)
    nextSlot = (nextSlot + 1) % SLOTS;
  const name = PREFIX + nextSlot;
  nextSlot = (nextSlot + 1) % SLOTS;
  return name;
}

/** As in PKCE: the browser keeps the verifier, and the hub gets its hash. */
export async function newVerifier(
  headers: RequestHeaders,
  isSilent: boolean,
): Promise<{ challenge: string; cookie: string }> {
  const verifier = base64url(crypto.getRandomValues(new Uint8Array(32)));
  const cookie = setCookie(takeSlot(headers), isSilent ? `${verifier}.silent` : verifier, LIFETIME_SECONDS);
  return { challenge: await challengeOf(verifier), cookie };
}

export async function findVerifier(
  headers: RequestHeaders,
  challenge: string,
): Promise<{ verifier: string; isSilent: boolean; clear: string } | undefined> {
  for (const [name, value] of verifierCookies(headers)) {
    const [verifier, mode] = value.split(".");
    if (verifier && (await challengeOf(verifier)) === challenge)
      return { verifier, isSilent: mode === "silent", clear: clearCookie(name) };
  }
  return undefined;
}
