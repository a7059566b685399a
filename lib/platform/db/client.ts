import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { parseDatabaseAddress } from "@/lib/platform/config/database-address";
import { describeError, log } from "@/lib/platform/process/log";
import { shared } from "@/lib/platform/process/shared";
import { Connection, connectTimeoutMs, QUERY_TIMEOUT_MS } from "./connection";
import { isDeadlock, isUniqueViolation } from "./failures";
import { PrismaClient, type Prisma } from "./generated/client";
import type { Database } from "./locate";

export type Transaction = Prisma.TransactionClient;

interface Opened {
  database: Database;
  pool: pg.Pool;
  prisma: PrismaClient;
}

// A new connection costs a process, a password exchange and every plan again, just when a burst begins.
const IDLE_TIMEOUT_MS = 4 * 60_000;

const current = shared("database", (): { opened?: Opened } => ({}));

function takenAsWritten(url: string): Database {
  const address = parseDatabaseAddress(url);
  return { address, direct: address, schema: address.parameters.schema ?? "public", remarks: [] };
}

export function connect(target: Database | string, maxConnections: number): void {
  const database = typeof target === "string" ? takenAsWritten(target) : target;
  const { address, schema } = database;
  const pool = new pg.Pool({
    Client: class extends Connection {
      constructor() {
        super(address, QUERY_TIMEOUT_MS);
      }
    },
    max: maxConnections,
    connectionTimeoutMillis: connectTimeoutMs(address),
    idleTimeoutMillis: IDLE_TIMEOUT_MS,
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool waits for it, though its types do not say so
    onConnect: (client) => (client as Connection).prepare(schema),
  });
  pool.on("error", (error) =>
    log().info({ code: describeError(error).code }, "an idle database connection was closed"),
  );
  current().opened = {
    database,
    pool,
    prisma: new PrismaClient({ adapter: new PrismaPg(pool, { schema }) }),
  };
}

export async function disconnect(): Promise<void> {
  const { opened } = current();
  current().opened = undefined;
  await opened?.prisma.$disconnect();
  await opened?.pool.end();
}

function opened(): Opened {
  const { opened } = current();
  if (!opened) throw Object.assign(new Error("The database is not open."), { code: "ECONNREFUSED" });
  return opened;
}

export const db = (): PrismaClient => opened().prisma;
export const pool = (): pg.Pool => opened().pool;
export const database = (): Database => opened().database;

/** A connection outside the pool, with no time limit on its queries. The caller ends it. */
export function ownConnection(): Promise<Connection> {
  return new Connection(database().direct).open(database().schema);
}

/** Runs `work` again when it loses a race for a unique value, so that it sees the winner's row. */
export async function transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
  for (let triesLeft = 3; ; triesLeft--) {
    try {
      return await db().$transaction(work, {
        maxWait: connectTimeoutMs(database().address),
        timeout: QUERY_TIMEOUT_MS,
      });
    } catch (error) {
      if (triesLeft === 0 || !(isUniqueViolation(error) || isDeadlock(error))) throw error;
    }
  }
}

/** Makes transactions that name the same thing take turns, even when it has no row yet. */
export async function lockName(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
