import { RateLimiterPostgres, RateLimiterRes } from "rate-limiter-flexible";
import { config } from "@/lib/config/config";
import { hashToken } from "@/lib/crypto/tokens";
import { db, pool } from "@/lib/db/client";
import { queryPrepared, sql } from "@/lib/db/prepared";
import { FoyerError, isFoyerError } from "./errors";
import { addressBlock } from "./forwarding";

const MINUTE = 60;
const HOUR = 3600;

/** Per network address. Generous, because an office or a mobile carrier shares one. */
const ADDRESS_LIMITS = {
  // Each attempt is a row until it expires.
  attempts: { points: 600, duration: MINUTE },
  // Wrong passwords and codes across all accounts: credential stuffing.
  guesses: { points: 100, duration: 10 * MINUTE },
  // Sign-ups, resets and resends, which each cost a mail.
  mailRequests: { points: 60, duration: 10 * MINUTE },
} as const;

const ACCOUNT_LIMITS = {
  // One source guessing one account's password.
  passwordBySource: { points: 10, duration: 15 * MINUTE },
  // All strangers together, which stops guessing spread over many addresses.
  passwordByStrangers: { points: 30, duration: HOUR },
  // Six digits fall to 333,000 guesses, so codes have a short limit and a long one.
  codeBurst: { points: 5, duration: 5 * MINUTE },
  codeDaily: { points: 30, duration: 24 * HOUR },
  // Keeps anyone from filling a mailbox through us.
  mailBySource: { points: 5, duration: HOUR },
  mailByRecipient: { points: 15, duration: HOUR },
} as const;

export interface Limit {
  key: string;
  points: number;
  duration: number;
}

export function addressLimit(name: keyof typeof ADDRESS_LIMITS, address: string): Limit {
  const { points, duration } = ADDRESS_LIMITS[name];
  return {
    key: `${name}:${addressBlock(address)}`,
    points: points * config().FOYER_ADDRESS_LIMIT_FACTOR,
    duration,
  };
}

export function accountLimit(name: keyof typeof ACCOUNT_LIMITS, ...subject: string[]): Limit {
  // Hashed: what is typed as a login is sometimes a password.
  return { key: `${name}:${hashToken(subject.join(" "))}`, ...ACCOUNT_LIMITS[name] };
}

function limiter({ points, duration }: Limit): RateLimiterPostgres {
  return new RateLimiterPostgres({
    storeClient: pool(),
    storeType: "pool",
    tableName: "RateLimit",
    tableCreated: true,
    clearExpiredByTimeout: false,
    points,
    duration,
  });
}

/** One use of a limit, which was counted even if it was refused. */
interface Charge {
  storedKey: string;
  windowEndsAt: number;
  refusal?: FoyerError;
}

async function charge(limit: Limit): Promise<Charge> {
  const store = limiter(limit);
  const { consumedPoints, msBeforeNext } = await store.consume(limit.key).catch((refusal: unknown) => {
    if (refusal instanceof RateLimiterRes) return refusal;
    throw refusal;
  });
  const retryAfterSeconds = Math.max(1, Math.ceil(msBeforeNext / 1000));
  return {
    storedKey: store.getKey(limit.key),
    windowEndsAt: Date.now() + msBeforeNext,
    refusal:
      consumedPoints > limit.points ? new FoyerError("RATE_LIMITED", { retryAfterSeconds }) : undefined,
  };
}

/** Only within the window that was charged: the library's own refund would start the next one in credit. */
async function refund({ storedKey, windowEndsAt }: Charge): Promise<void> {
  await queryPrepared(
    db(),
    sql`UPDATE "RateLimit" SET points = points - 1 WHERE key = ${storedKey} AND expire <= ${windowEndsAt}`,
  );
}

/** Counts one use against each limit in turn; one that is spent spares those after it. */
export async function spend(...limits: Limit[]): Promise<void> {
  for (const limit of limits) {
    const { refusal } = await charge(limit);
    if (refusal) throw refusal;
  }
}

/** Runs the attempt that has been paid for, and gives the charges back unless it fails. */
type Prepaid = <Result>(attempt: () => Promise<Result>) => Promise<Result>;

/** Only failures count, but they are paid for in advance, so that parallel guesses cannot outrun the limit. */
export async function prepay(limits: Limit[]): Promise<Prepaid> {
  const charges: Charge[] = [];
  const refundAll = async (): Promise<void> => {
    for (const charged of charges) await refund(charged);
  };
  for (const limit of limits) {
    const charged = await charge(limit);
    charges.push(charged);
    if (!charged.refusal) continue;
    await refundAll();
    throw charged.refusal;
  }
  return async (attempt) => {
    try {
      const result = await attempt();
      await refundAll();
      return result;
    } catch (error) {
      // Whoever was turned away unheard has not guessed.
      if (isFoyerError(error) && ["RATE_LIMITED", "BUSY"].includes(error.code)) await refundAll();
      throw error;
    }
  };
}

export async function limitFailures<Result>(
  limits: Limit[],
  attempt: () => Promise<Result>,
): Promise<Result> {
  return (await prepay(limits))(attempt);
}
