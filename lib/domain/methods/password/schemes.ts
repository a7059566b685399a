import { createHmac } from "node:crypto";
import { verifySync as verifyArgon2 } from "@node-rs/argon2";
import { phpassCost, verifyPhpass } from "./phpass";

// Anyone can make the hub check a hash by guessing at its account. Each cap is about a second of work, or less.
const MAX_PHPASS_COST = 16;
const MAX_BCRYPT_COST = 14;
const MAX_ARGON2 = { memoryKib: 256 * 1024, memoryTimesPasses: 1024 * 1024, lanes: 16 };

const BCRYPT = /^(\$wp)?(\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z0-9]{53})$/;
const ARGON2 =
  /^\$argon2(?:id|i|d)\$v=(?:16|19)\$((?:[mtp]=[1-9]\d{0,9},?){3})\$([^$]{11,64})\$([^$]{22,86})$/;

export interface Scheme {
  name: "phpass" | "bcrypt" | "Argon2";
  isAffordable: boolean;
  /** Blocks, so it is for the hashing threads alone. */
  matches: (password: string) => boolean | Promise<boolean>;
}

function phpass(stored: string): Scheme | undefined {
  const cost = phpassCost(stored);
  if (cost === undefined) return undefined;
  return {
    name: "phpass",
    isAffordable: cost <= MAX_PHPASS_COST,
    matches: (password) => verifyPhpass(stored, password),
  };
}

/** WordPress 6.8 hashes the password first, to get past bcrypt's 72 bytes. */
const wordPressPrehash = (password: string): string =>
  createHmac("sha384", "wp-sha384").update(password).digest("base64");

function bcrypt(stored: string): Scheme | undefined {
  const [, isWordPress, hash, cost] = BCRYPT.exec(stored) ?? [];
  if (!hash) return undefined;
  return {
    name: "bcrypt",
    isAffordable: Number(cost) <= MAX_BCRYPT_COST,
    // Loaded late: only a hub with imported users needs it.
    matches: async (password) =>
      (await import("@node-rs/bcrypt")).verifySync(isWordPress ? wordPressPrehash(password) : password, hash),
  };
}

const isBase64 = (text: string): boolean =>
  Buffer.from(text, "base64").toString("base64").replace(/=+$/, "") === text;

function argon2(stored: string): Scheme | undefined {
  const [, parameters = "", ...encoded] = ARGON2.exec(stored) ?? [];
  const values = new URLSearchParams(parameters.replaceAll(",", "&"));
  const [memory = 0, passes = 0, lanes = 0] = ["m", "t", "p"].map((name) => Number(values.get(name)));
  if (
    !(passes >= 1 && lanes >= 1 && memory >= 8 * lanes) ||
    parameters.endsWith(",") ||
    !encoded.every(isBase64)
  )
    return undefined;
  return {
    name: "Argon2",
    isAffordable:
      memory <= MAX_ARGON2.memoryKib &&
      memory * passes <= MAX_ARGON2.memoryTimesPasses &&
      lanes <= MAX_ARGON2.lanes,
    matches: (password) => verifyArgon2(stored, password),
  };
}

/** How a stored hash is checked, or nothing if it is of no kind that Foyer knows. */
export function schemeOf(stored: string): Scheme | undefined {
  return argon2(stored) ?? bcrypt(stored) ?? phpass(stored);
}
