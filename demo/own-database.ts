import pg from "pg";
import { loadConfig } from "@/lib/platform/config/config";
import type { Environment } from "@/lib/platform/config/environment";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { hasEmbeddedDatabase, startEmbeddedPostgres } from "@/lib/platform/db/embedded";
import { withClient } from "@/lib/platform/db/open";
import { StartupError } from "@/lib/platform/process/startup-error";
import { ADMIN_NAME, ADMIN_PERSONA, DEMO_ACTOR, SAMPLE_SITE_NAMES } from "./sample-data";
import { demoDataDir } from "./settings";

const NO_SUCH_TABLE_OR_COLUMN = ["42P01", "42703"];

// Ids of version 7 sort by age, and unlike createdAt no import backdates them. A real hub that an earlier version
// of the demo wrote into has sample data too, but has users who are older.
const SAMPLE_DATA_CAME_FIRST = `
  SELECT FROM (
    SELECT id FROM "User" WHERE email = $1 AND name = $2
    UNION ALL SELECT id FROM "Site" WHERE name = ANY ($3)
    UNION ALL SELECT coalesce("userId", id) FROM "AuditEvent" WHERE actor = $4 AND type IN ('user-created', 'site-created')
    ORDER BY id LIMIT 1
  ) first
  WHERE NOT EXISTS (SELECT FROM "User" WHERE id < first.id AND substr(id::text, 15, 1) = '7')`;

/** Anyone can be an admin in the demo, so it never opens a real hub's data. It only reads, and migrates nothing. */
export async function refuseRealDatabase(own: Environment): Promise<void> {
  const dataDir = demoDataDir(own);
  // The demo's full settings would write its secrets into the data folder, which may be a real hub's.
  const { DATABASE_URL } = loadConfig({
    ...Object.fromEntries(Object.entries(own).filter(([name]) => name.startsWith("DATABASE_"))),
    FOYER_ORIGIN: "http://localhost",
    FOYER_SECRET: randomToken(),
  });
  if (DATABASE_URL) {
    if (await withClient(DATABASE_URL, holdsRealUsers))
      throw refusal("The database in DATABASE_URL", "Unset DATABASE_URL, or name an empty database.");
  } else if (hasEmbeddedDatabase(dataDir)) {
    const embedded = await startEmbeddedPostgres(dataDir);
    if (await withClient(embedded.url, holdsRealUsers).finally(() => embedded.release()))
      throw refusal(`The database in ${dataDir}`, "Set FOYER_DATA_DIR to a new folder.");
  }
}

function refusal(database: string, remedy: string): StartupError {
  return new StartupError(
    `${database} has users, and a demo did not set it up. The demo lets anyone sign in as an admin, so it has left that database alone. ${remedy}`,
  );
}

async function holdsRealUsers(client: pg.Client): Promise<boolean> {
  const marks = [ADMIN_PERSONA, ADMIN_NAME, Object.values(SAMPLE_SITE_NAMES), DEMO_ACTOR];
  return (
    (await finds(client, `SELECT FROM "User" LIMIT 1`)) &&
    !(await finds(client, SAMPLE_DATA_CAME_FIRST, marks))
  );
}

async function finds(client: pg.Client, query: string, values?: unknown[]): Promise<boolean> {
  try {
    return Boolean((await client.query(query, values)).rowCount);
  } catch (error) {
    if (error instanceof pg.DatabaseError && NO_SUCH_TABLE_OR_COLUMN.includes(error.code ?? "")) return false;
    throw error;
  }
}
