import { clearCookie, cookiePairs, readCookie, setCookie } from "../cookies.js";
import type { RequestHeaders } from "../request.js";

const PREFIX = "__Host-foyer-handoff.";
// Only the trip to the hub and back has to fit: a sign-in there ends in a new start.
const LIFETIME_SECONDS = 120;
const MAX_KEPT = 10;

/** A cookie for each handoff, so that two tabs do not overwrite each other's. */
const cookieFor = (challenge: string): string => PREFIX + challenge.replace(/[^\w-]/g, "").slice(0, 12);

function base64url(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

/** As in PKCE: the browser keeps the verifier, and the hub gets its hash. */
export async function newVerifier(
  headers: RequestHeaders,
  isSilent: boolean,
): Promise<{ challenge: string; cookies: string[] }> {
  const verifier = base64url(crypto.getRandomValues(new Uint8Array(32)));
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier));
  const challenge = base64url(new Uint8Array(digest));
  // Abandoned ones would otherwise pile up until a server refuses the header.
  const surplus = cookiePairs(headers)
    .map(([name]) => name)
    .filter((name) => name.startsWith(PREFIX) && /^[\w.-]+$/.test(name))
    .slice(0, -MAX_KEPT);
  const kept = setCookie(cookieFor(challenge), isSilent ? `${verifier}.silent` : verifier, LIFETIME_SECONDS);
  return { challenge, cookies: [...surplus.map(clearCookie), kept] };
}

export function findVerifier(
  headers: RequestHeaders,
  challenge: string,
): { verifier: string; isSilent: boolean; clear: string } | undefined {
  const name = cookieFor(challenge);
  const [verifier, mode] = readCookie(headers, name)?.split(".") ?? [];
  return verifier ? { verifier, isSilent: mode === "silent", clear: clearCookie(name) } : undefined;
}
