import { createHash, timingSafeEqual } from "node:crypto";

const ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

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

export function verifyPhpass(stored: string, password: string): boolean {
  const cost = phpassCost(stored);
  if (cost === undefined) return false;
  const secret = Buffer.from(password);
  let digest = Buffer.from(stored.slice(4, 12));
  for (let round = 0; round <= 2 ** cost; round++) {
    digest = createHash("md5").update(digest).update(secret).digest();
  }
  return timingSafeEqual(Buffer.from(encode(digest)), Buffer.from(stored.slice(12)));
}
