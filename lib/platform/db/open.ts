import pg from "pg";
import { config } from "@/lib/platform/config/config";
import { log } from "@/lib/platform/process/log";
import { repeat } from "@/lib/platform/process/repeat";
import { StartupError } from "@/lib/platform/process/startup-error";
import { connect, disconnect } from "./client";
import { Connection } from "./connection";
import { startEmbeddedPostgres } from "./embedded";
import { isUniqueViolation } from "./failures";
import { locateDatabase, type Database } from "./locate";
import { migrate, SCHEMA_IS_TAKEN } from "./migrate";

const REVIVE_PAUSE_MS = 2000;
// No privilege, a read-only server, no schema to create in.
const LACKS_RIGHTS = ["42501", "25006", "3F000"];
// A table or a type of that name exists.
const NAME_IS_TAKEN = ["42P07", "42710"];
const DUPLICATE_SCHEMA = "42P06";

/** Makes `db()` usable on a migrated database, and returns the function that closes it. */
export async function openDatabase(): Promise<() => Promise<void>> {
  const { DATABASE_URL, DATABASE_DIRECT_URL, FOYER_DATA_DIR } = config();
  if (DATABASE_URL) {
    await migrateAndConnect(DATABASE_URL, DATABASE_DIRECT_URL);
    return disconnect;
  }

  const embedded = await startEmbeddedPostgres(FOYER_DATA_DIR);
  try {
    await migrateAndConnect(embedded.url);
  } catch (error) {
    await embedded.release();
    throw error;
  }
  const watch = repeat("embedded-postgres", REVIVE_PAUSE_MS, async () => {
    if (!embedded.isRunning()) await embedded.revive();
  });
  return async () => {
    await watch.stop();
    await disconnect();
    await embedded.release();
  };
}

async function migrateAndConnect(url: string, directUrl?: string): Promise<void> {
  const database = await locateDatabase(url, directUrl);
  for (const { cause, fix } of database.remarks) log().warn(`${cause} ${fix}`);
  await withClient(database, async (client, schema) => {
    await createSchema(client, schema);
    await migrate(client);
  });
  connect(database, config().FOYER_DATABASE_CONNECTIONS);
}

/** Looks first, because IF NOT EXISTS needs the right to make one even when there is nothing to make. */
export async function createSchema(client: pg.ClientBase, schema: string): Promise<void> {
  if ((await client.query("SELECT FROM pg_namespace WHERE nspname = $1", [schema])).rowCount) return;
  await client.query(`CREATE SCHEMA ${pg.escapeIdentifier(schema)}`).catch((error: pg.DatabaseError) => {
    const lostToAnotherInstance = error.code === DUPLICATE_SCHEMA || isUniqueViolation(error);
    if (!lostToAnotherInstance) throw error;
  });
}

/** One connection in the hub's schema, with no time limit on its queries, for work on the tables themselves. */
export async function withClient<Result>(
  target: Database | string,
  work: (client: pg.Client, schema: string) => Promise<Result>,
): Promise<Result> {
  const { direct, schema } = typeof target === "string" ? await locateDatabase(target) : target;
  const client = await new Connection(direct).open(schema);
  try {
    return await work(client, schema);
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    if (NAME_IS_TAKEN.includes(error.code ?? "")) {
      throw new StartupError(`${SCHEMA_IS_TAKEN.cause} ${SCHEMA_IS_TAKEN.fix} (${error.message})`);
    }
    if (!LACKS_RIGHTS.includes(error.code ?? "")) throw error;
    throw new StartupError(
      `The database refuses a change (${error.message}). ${direct.setting} must name the primary server and the database's owner. ${grantAdvice(schema)}`,
    );
  } finally {
    await client.end();
  }
}

export function grantAdvice(schema: string): string {
  const name = pg.escapeIdentifier(schema);
  return `For another user, have the owner run: CREATE SCHEMA IF NOT EXISTS ${name}; GRANT USAGE, CREATE ON SCHEMA ${name} TO user;`;
}
