import { availableParallelism } from "node:os";
import { hash, verify } from "@node-rs/argon2";
import pLimit from "p-limit";
import { randomToken } from "@/lib/crypto/tokens";
import { FoyerError } from "@/lib/http/errors";
import { shared } from "@/lib/process/shared";

// OWASP's parameters for Argon2id, which is the library's default variant.
const PARAMETERS = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };
const CURRENT_PREFIX = `$argon2id$v=19$m=${PARAMETERS.memoryCost},t=${PARAMETERS.timeCost},p=1$`;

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

/** With no hash it does the same work and says no, so that the time taken tells nothing. */
export function verifyPassword(passwordHash: string | null | undefined, password: string): Promise<boolean> {
  return inTurn(async () => {
    const matches = await verify(passwordHash ?? (await decoyHash()), normalizePassword(password));
    return matches && Boolean(passwordHash);
  });
}

export function isCurrentHash(passwordHash: string): boolean {
  return passwordHash.startsWith(CURRENT_PREFIX);
}
