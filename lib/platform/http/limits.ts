import { RateLimiterPostgres, RateLimiterRes } from "rate-limiter-flexible";
import { config } from "@/lib/platform/config/config";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { db, pool, type Transaction } from "@/lib/platform/db/client";
import { queryPrepared, sql } from "@/lib/platform/db/prepared";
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
  // An app signs in once and refreshes four times an hour, so these allow for thousands of phones behind one address.
  appSignIns: { points: 600, duration: MINUTE },
  refreshes: { points: 600, duration: MINUTE },
} as const;

/** Per person, on what succeeds. Each use is a row in the audit log. Load tests reuse one person, so the factor applies. */
const USE_LIMITS = {
  // By one way in. A person signs in a few times a day.
  signIns: { points: 1000, duration: HOUR },
  // A site admin's page that changes a long list of members at once.
  siteWrites: { points: 600, duration: MINUTE },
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
  // Each is a mail to an address of the site's choice. A school invites a year's pupils in a day.
  invitationsBySite: { points: 1000, duration: 24 * HOUR },
  // Changes of one kind that mail the owner. Someone who is fumbling makes three or four.
  notices: { points: 20, duration: HOUR },
} as const;

export interface Limit {
  key: string;
  points: number;
  duration: number;
}

function scaled(key: string, { points, duration }: Omit<Limit, "key">): Limit {
  return { key, points: points * config().FOYER_ADDRESS_LIMIT_FACTOR, duration };
}

export function addressLimit(name: keyof typeof ADDRESS_LIMITS, address: string): Limit {
  return scaled(`${name}:${addressBlock(address)}`, ADDRESS_LIMITS[name]);
}

export function personLimit(name: keyof typeof USE_LIMITS, ...subject: string[]): Limit {
  return scaled(`${name}:${hashToken(subject.join(" "))}`, USE_LIMITS[name]);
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

export function rateLimited(waitMs: number): FoyerError {
  return new FoyerError("RATE_LIMITED", { retryAfterSeconds: Math.max(1, Math.ceil(waitMs / 1000)) });
}

export async function charge(limit: Limit, uses = 1): Promise<Charge> {
  const store = limiter(limit);
  const { consumedPoints, msBeforeNext } = await store.consume(limit.key, uses).catch((refusal: unknown) => {
    if (refusal instanceof RateLimiterRes) return refusal;
    throw refusal;
  });
  return {
    storedKey: store.getKey(limit.key),
    windowEndsAt: Date.now() + msBeforeNext,
    refusal: consumedPoints > limit.points ? rateLimited(msBeforeNext) : undefined,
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

/** Counts a use in the transaction that makes it, so that a change which fails costs nothing. Gives the refusal. */
export async function spendWithin(
  tx: Transaction,
  { key, points, duration }: Limit,
): Promise<FoyerError | undefined> {
  const now = Date.now();
  const [row] = await tx.$queryRaw<{ points: number; expire: bigint }[]>`
    INSERT INTO "RateLimit" AS old VALUES (${key}, 1, ${now + duration * 1000})
    ON CONFLICT (key) DO UPDATE SET
      points = CASE WHEN old.expire > ${now} THEN old.points + 1 ELSE 1 END,
      expire = CASE WHEN old.expire > ${now} THEN old.expire ELSE excluded.expire END
    RETURNING points, expire`;
  return row && row.points > points ? rateLimited(Number(row.expire) - now) : undefined;
}

/** Undoes `spendWithin`. */
export async function forgetUses(tx: Transaction, limits: Limit[]): Promise<void> {
  await tx.rateLimit.deleteMany({ where: { key: { in: limits.map(({ key }) => key) } } });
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
