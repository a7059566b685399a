import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import type { CookieJar } from "@/lib/platform/http/cookies";

// Handoffs that start together cannot see each other's cookies, so only a fixed set of names bounds them.
const SLOTS = 10;
// Only the trip to the hub and back has to fit: a sign-in there ends in a new start.
const VERIFIER_SECONDS = 120;

const cookieOfSlot = (slot: number): string => `__Host-foyer-handoff.${slot}`;
const slotOf = (challenge: string): number => (Buffer.from(challenge, "base64url")[0] ?? 0) % SLOTS;

let lastSlot = 0;

/** Slots are given in turn, so that tabs that start together get different ones. A held one is taken last. */
function nextSlot(cookies: CookieJar): number {
  const inTurn = Array.from({ length: SLOTS }, (_, step) => (lastSlot + 1 + step) % SLOTS);
  lastSlot = inTurn.find((slot) => !cookies.get(cookieOfSlot(slot))) ?? (lastSlot + 1) % SLOTS;
  return lastSlot;
}

/** Keeps a new verifier in the browser, and returns its challenge. */
export function keepVerifier(cookies: CookieJar): string {
  const slot = nextSlot(cookies);
  let verifier: string;
  // The callback brings only the challenge, so that has to name the slot.
  do verifier = randomToken();
  while (slotOf(hashToken(verifier)) !== slot);
  cookies.set(cookieOfSlot(slot), verifier, { maxAge: VERIFIER_SECONDS });
  return hashToken(verifier);
}

/** Uses up the challenge's verifier. `isReplaced` means that a later handoff of this browser has its slot. */
export function takeVerifier(
  cookies: CookieJar,
  challenge: string,
): { verifier?: string; isReplaced: boolean } {
  const name = cookieOfSlot(slotOf(challenge));
  const verifier = cookies.get(name);
  if (!verifier || hashToken(verifier) !== challenge) return { isReplaced: Boolean(verifier) };
  cookies.clear(name);
  return { verifier, isReplaced: false };
}
