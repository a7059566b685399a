import pg from "pg";
import { tlsOptions, type DatabaseAddress } from "@/lib/platform/config/database-address";
import { SECOND_MS } from "@/lib/platform/process/time";
import { catchUnknownMethods, guardAuthentication } from "./authentication";
import { connectionProblem, DatabaseProblem } from "./problem";

// A server that has gone silent must end in a 503, not in a request that hangs.
export const QUERY_TIMEOUT_MS = 10_000;
const CONNECT_TIMEOUT_MS = 4000;

const positive = (text: string | undefined): number | undefined => {
  const number = Number.parseInt(text ?? "");
  return number > 0 ? number : undefined;
};

export function connectTimeoutMs({ parameters }: DatabaseAddress): number {
  const seconds = positive(parameters.connect_timeout);
  return seconds ? Math.min(seconds, 600) * SECOND_MS : CONNECT_TIMEOUT_MS;
}

function clientConfig(address: DatabaseAddress, queryTimeoutMs: number | undefined): pg.ClientConfig {
  const { host, port, user, parameters } = address;
  const ssl = tlsOptions(address);
  return {
    host,
    port,
    user,
    password: parameters.password,
    database: parameters.dbname,
    options: parameters.options,
    application_name: parameters.application_name ?? "foyer",
    ssl,
    sslnegotiation: ssl && parameters.sslnegotiation === "direct" ? "direct" : undefined,
    enableChannelBinding: Boolean(ssl) && /^(require|prefer)$/.test(parameters.channel_binding ?? ""),
    statement_timeout: positive(parameters.statement_timeout),
    lock_timeout: positive(parameters.lock_timeout),
    idle_in_transaction_session_timeout: positive(parameters.idle_in_transaction_session_timeout),
    query_timeout: queryTimeoutMs && (positive(parameters.query_timeout) ?? queryTimeoutMs),
    connectionTimeoutMillis: connectTimeoutMs(address),
    keepAlive: true,
  };
}

/** One connection, to PostgreSQL itself or to a pooler in front of it. */
export class Connection extends pg.Client {
  /** The driver's, from the server's greeting. */
  declare readonly processID: number | null;
  /** Behind a pooler, each transaction may run in another server session, so nothing may be left in one. */
  isPooled = false;
  private readonly confirmAuthentication: () => void;

  constructor(
    readonly address: DatabaseAddress,
    queryTimeoutMs?: number,
  ) {
    super(clientConfig(address, queryTimeoutMs));
    this.confirmAuthentication = guardAuthentication(this, address);
    catchUnknownMethods(this);
    // The query under way fails too, and an unheard error would end the process.
    this.on("error", () => undefined);
  }

  /** Connects and prepares, or throws a `DatabaseProblem`. */
  async open(schema?: string): Promise<this> {
    try {
      await this.connect();
      await this.prepare(schema);
      return this;
    } catch (error) {
      this.abandon();
      throw connectionProblem(this.address, error);
    }
  }

  async prepare(schema?: string): Promise<void> {
    this.confirmAuthentication();
    // Prisma's adapter reads and writes times as ISO text without their offset, so any other zone would shift them.
    // PgBouncer carries these two settings from session to session.
    await this.query("SET TIME ZONE 'UTC'; SET datestyle = ISO");
    // A pooler greets with a made-up process id.
    this.isPooled = (await this.serverProcess()) !== this.processID;
    if (this.isPooled || this.address.parameters.pgbouncer === "true") this.leaveStatementsUnnamed();
    if (schema !== undefined) await this.useSchema(schema);
  }

  async useSchema(schema: string): Promise<void> {
    const name = pg.escapeIdentifier(schema);
    if (!this.isPooled) return void (await this.query(`SET search_path = ${name}`));
    const { rows } = await this.query<{ current: string | null; database: string }>(
      "SELECT current_schema() AS current, quote_ident(current_database()) AS database",
    );
    if (rows[0]?.current === schema) return;
    throw new DatabaseProblem({
      cause: `${this.address.setting} leads to a pooler, through which Foyer cannot choose the schema ${name}.`,
      fix: `Run this as Foyer's database user, then restart the pooler: CREATE SCHEMA IF NOT EXISTS ${name}; ALTER ROLE CURRENT_USER IN DATABASE ${rows[0]?.database} SET search_path = ${name};`,
    });
  }

  /** Whether this leads to a pooler in transaction mode. One that is very busy may go unnoticed. */
  async sharesItsSession(): Promise<boolean> {
    if (!this.isPooled) return false;
    const other = await new Connection(this.address, QUERY_TIMEOUT_MS).open();
    try {
      // Such a pooler either gives both the session that was last free, or gives one of them several in turn.
      const [mine, others] = [new Set<number | undefined>(), new Set<number | undefined>()];
      for (const asker of [this, this, this, other, other, this]) {
        (asker === this ? mine : others).add(await asker.serverProcess());
      }
      return mine.size > 1 || others.size > 1 || [...others].some((session) => mine.has(session));
    } finally {
      await other.end();
    }
  }

  /** Ends without waiting: a silent peer would never acknowledge the goodbye. */
  abandon(): void {
    void this.end().catch(() => undefined);
    this.connection.stream.destroy();
  }

  private async serverProcess(): Promise<number | undefined> {
    return (await this.query<{ pid: number }>("SELECT pg_backend_pid() AS pid")).rows[0]?.pid;
  }

  /** Here and not at each caller, because the rate limiter's library names its statements too. */
  private leaveStatementsUnnamed(): void {
    const query = this.query.bind(this) as (...args: unknown[]) => never;
    this.query = (statement: unknown, ...rest: unknown[]) =>
      query(typeof statement === "object" ? { ...statement, name: undefined } : statement, ...rest);
  }
}
