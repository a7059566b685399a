import { createHash, timingSafeEqual } from "node:crypto";
import { setImmediate } from "node:timers/promises";

const ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
// Node has no MD5 off the event loop, so the work is cut into slices that requests can pass between.
const ROUNDS_PER_SLICE = 128;

/** Log2 of the rounds, or nothing if this is no portable phpass hash. phpBB writes the same ones with `$H$`. */
export function phpassCost(stored: string): number | undefined {
  const cost = ALPHABET.indexOf(stored.charAt(3));
  return /^\$[PH]\$[./0-9A-Za-z]{31}$/.test(stored) && cost >= 7 && cost <= 30 ? cost : undefined;
}

/** Six bits at a time, low bits first. */
function encode(bytes: Buffer): string {
  const value = BigInt(`0x${Buffer.from(bytes).reverse().toString("hex")}`);
  return Array.from({ length: 22 }, (_, index) => ALPHABET[Number((value >> BigInt(6 * index)) & 63n)]).join(
    "",
  );
}

export async function verifyPhpass(stored: string, password: string): Promise<boolean> {
  const cost = phpassCost(stored);
  if (cost === undefined) return false;
  const secret = Buffer.from(password);
  let digest = Buffer.from(stored.slice(4, 12));
  for (let round = 0; round <= 2 ** cost; round++) {
    if (round % ROUNDS_PER_SLICE === 0) await setImmediate();
    digest = createHash("md5").update(digest).update(secret).digest();
  }
  return timingSafeEqual(Buffer.from(encode(digest)), Buffer.from(stored.slice(12)));
}
