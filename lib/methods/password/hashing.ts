import { availableParallelism } from "node:os";
import { hash } from "@node-rs/argon2";
import pLimit from "p-limit";
import { randomToken } from "@/lib/crypto/tokens";
import { FoyerError } from "@/lib/http/errors";
import { shared } from "@/lib/process/shared";
import { schemeOf } from "./schemes";

// OWASP's parameters for Argon2id, which is the library's default variant.
const PARAMETERS = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
// Differs from those only so that the hash goes on counting as imported: see `rehashPassword`.
const TRIMMING_PARAMETERS = { ...PARAMETERS, memoryCost: PARAMETERS.memoryCost + 4 };

function isMadeWith({ memoryCost, timeCost }: typeof PARAMETERS, passwordHash: string): boolean {
  return passwordHash.startsWith(`$argon2id$v=19$m=${memoryCost},t=${timeCost},p=1$`);
}

// Leaves a core for session checks, and one of libuv's four threads for everything else.
const CONCURRENCY = Math.max(1, Math.min(3, availableParallelism() - 1));
// A few seconds of work. Beyond that, a quick refusal is kinder than a long wait.
const MAX_WAITING = 100 * CONCURRENCY;

const queue = shared("password-queue", () => pLimit(CONCURRENCY));

function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (queue().pendingCount >= MAX_WAITING) throw new FoyerError("BUSY", { retryAfterSeconds: 2 });
  return queue()(work);
}

/** Keyboards differ in how they encode the same letter. */
export const normalizePassword = (password: string): string => password.normalize("NFKC");

export function hashPassword(password: string): Promise<string> {
  return inTurn(() => hash(normalizePassword(password), PARAMETERS));
}

const decoyHash = shared("decoy-hash", () => hash(randomToken(), PARAMETERS));

/** PHP's trim, which takes off less than JavaScript's. */
const trimAsPhp = (password: string): string => password.replace(/^[ \t\n\r\v\0]+|[ \t\n\r\v\0]+$/g, "");

/** What may have been hashed for a typed password. Other systems do not normalise, and WordPress trims and slashes. */
function formsOf(password: string, passwordHash: string): Set<string> {
  if (isCurrentHash(passwordHash)) return new Set([normalizePassword(password), password]);
  const trimmed = trimAsPhp(password);
  const forms = [password, trimmed, trimmed.replace(/['"\\]/g, "\\$&")];
  const mayBeOurs = passwordHash.startsWith("$argon2id$");
  return new Set(mayBeOurs ? [...forms, ...[password, trimmed].map(normalizePassword)] : forms);
}

/** With no usable hash it does the same work as for one of ours and says no, so that the time taken tells nothing. */
export function verifyPassword(passwordHash: string | null | undefined, password: string): Promise<boolean> {
  return inTurn(async () => {
    const stored = passwordHash && schemeOf(passwordHash)?.isAffordable ? passwordHash : await decoyHash();
    for (const form of formsOf(password, stored)) {
      if (await schemeOf(stored)?.matches(form)) return stored === passwordHash;
    }
    return false;
  });
}

export function isCurrentHash(passwordHash: string): boolean {
  return isMadeWith(PARAMETERS, passwordHash);
}

/**
 * The hash that replaces an older one, which `password` has just matched. If that took trimming, the space may
 * be a slip or a habit, so both forms must go on working.
 */
export async function rehashPassword(passwordHash: string, password: string): Promise<string> {
  const trimmed = trimAsPhp(password);
  if (trimmed === password || !(await verifyPassword(passwordHash, trimmed))) return hashPassword(password);
  if (isMadeWith(TRIMMING_PARAMETERS, passwordHash)) return passwordHash;
  return inTurn(() => hash(normalizePassword(trimmed), TRIMMING_PARAMETERS));
}
