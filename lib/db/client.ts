import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { describeError, log } from "@/lib/process/log";
import { shared } from "@/lib/process/shared";
import { isDeadlock, isUniqueViolation } from "./failures";
import { PrismaClient, type Prisma } from "./generated/client";

export type Transaction = Prisma.TransactionClient;

interface Connection {
  url: string;
  pool: pg.Pool;
  prisma: PrismaClient;
}

const CONNECT_TIMEOUT_MS = 4000;
// A server that has gone silent must end in a 503, not in a request that hangs.
const QUERY_TIMEOUT_MS = 10_000;
// A new connection costs a process, a password exchange and every plan again, just when a burst begins.
const IDLE_TIMEOUT_MS = 4 * 60_000;

const current = shared("database", (): { connection?: Connection } => ({}));

export function connectionOptions(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    application_name: "foyer",
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
  };
}

export function connect(url: string, maxConnections: number): void {
  const pool = new pg.Pool({
    ...connectionOptions(url),
    max: maxConnections,
    idleTimeoutMillis: IDLE_TIMEOUT_MS,
    query_timeout: QUERY_TIMEOUT_MS,
    // Prisma's adapter reads and writes times without their offset, so any other zone would shift them.
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool waits for it, though its types do not say so
    onConnect: (client) => client.query("SET TIME ZONE 'UTC'"),
  });
  pool.on("error", (error) =>
    log().info({ code: describeError(error).code }, "an idle database connection was closed"),
  );
  pool.on("connect", (client) => {
    // The pool listens only to idle clients, and an unheard error would end the process.
    client.on("error", () => undefined);
  });
  current().connection = { url, pool, prisma: new PrismaClient({ adapter: new PrismaPg(pool) }) };
}

export async function disconnect(): Promise<void> {
  const { connection } = current();
  current().connection = undefined;
  await connection?.prisma.$disconnect();
  await connection?.pool.end();
}

function connection(): Connection {
  const { connection } = current();
  if (!connection) throw Object.assign(new Error("The database is not open."), { code: "ECONNREFUSED" });
  return connection;
}

export const db = (): PrismaClient => connection().prisma;
export const pool = (): pg.Pool => connection().pool;
export const databaseUrl = (): string => connection().url;

/** A connection outside the pool, with no time limit on its queries. The caller ends it. */
export async function ownConnection(): Promise<pg.Client> {
  const client = new pg.Client(connectionOptions(databaseUrl())).on("error", () => undefined);
  await client.connect();
  return client;
}

/** Runs `work` again when it loses a race for a unique value, so that it sees the winner's row. */
export async function transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
  for (let triesLeft = 3; ; triesLeft--) {
    try {
      return await db().$transaction(work, { maxWait: CONNECT_TIMEOUT_MS, timeout: QUERY_TIMEOUT_MS });
    } catch (error) {
      if (triesLeft === 0 || !(isUniqueViolation(error) || isDeadlock(error))) throw error;
    }
  }
}

/** Makes transactions that name the same thing take turns, even when it has no row yet. */
export async function lockName(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}
