import pg from "pg";
import { config } from "@/lib/config/config";
import { repeat } from "@/lib/process/repeat";
import { StartupError } from "@/lib/process/startup-error";
import { connect, connectionOptions, disconnect } from "./client";
import { startEmbeddedPostgres } from "./embedded";
import { migrate } from "./migrate";

const REVIVE_PAUSE_MS = 2000;
// No privilege, a read-only server, no schema to create in.
const LACKS_RIGHTS = ["42501", "25006", "3F000"];

/** Makes `db()` usable on a migrated database, and returns the function that closes it. */
export async function openDatabase(): Promise<() => Promise<void>> {
  const { DATABASE_URL, FOYER_DATA_DIR, FOYER_DATABASE_CONNECTIONS } = config();
  if (DATABASE_URL) {
    await withClient(DATABASE_URL, migrate);
    connect(DATABASE_URL, FOYER_DATABASE_CONNECTIONS);
    return disconnect;
  }

  const embedded = await startEmbeddedPostgres(FOYER_DATA_DIR);
  try {
    await withClient(embedded.url, migrate);
  } catch (error) {
    await embedded.release();
    throw error;
  }
  connect(embedded.url, FOYER_DATABASE_CONNECTIONS);
  const watch = repeat("embedded-postgres", REVIVE_PAUSE_MS, async () => {
    if (!embedded.isRunning()) await embedded.revive();
  });
  return async () => {
    await watch.stop();
    await disconnect();
    await embedded.release();
  };
}

/** One connection with no time limit on its queries, for work on the schema. */
export async function withClient<Result>(
  url: string,
  work: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const client = new pg.Client(connectionOptions(url));
  client.on("error", () => undefined);
  try {
    await client.connect();
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    throw new StartupError(
      `DATABASE_URL does not lead to a database (${message || code}). Check that PostgreSQL runs, and the host, user, password and database name.`,
    );
  }
  try {
    return await work(client);
  } catch (error) {
    if (!(error instanceof pg.DatabaseError) || !LACKS_RIGHTS.includes(error.code ?? "")) throw error;
    throw new StartupError(
      `The database refuses a change (${error.message}). DATABASE_URL must name the primary server and the database's owner.`,
    );
  } finally {
    await client.end();
  }
}
