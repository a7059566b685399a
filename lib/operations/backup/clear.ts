import type pg from "pg";
import { isDeadlock } from "@/lib/platform/db/failures";
import type { Migration } from "@/lib/platform/db/migrate";
import { StartupError } from "@/lib/platform/process/startup-error";
import { listTables, migrationsIn, namesMadeBy, THIS_SCHEMA } from "./catalog";

const LOCK_TRIES = 5;

// Tables first: they take their indexes, triggers and sequences with them. An extension's parts stay.
const OBJECTS = `
  SELECT name, kind, target FROM (
    SELECT oid, 1 AS turn, relname AS name, oid::regclass::text AS target,
      CASE relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW' WHEN 'S' THEN 'SEQUENCE' ELSE 'TABLE' END AS kind
      FROM pg_class WHERE relnamespace = ${THIS_SCHEMA} AND relkind IN ('r', 'p', 'v', 'm', 'S')
    UNION ALL SELECT oid, 2, proname, oid::regprocedure::text, 'ROUTINE' FROM pg_proc WHERE pronamespace = ${THIS_SCHEMA}
    UNION ALL SELECT oid, 3, typname, oid::regtype::text, 'TYPE' FROM pg_type
      WHERE typnamespace = ${THIS_SCHEMA} AND typtype IN ('e', 'd')
  ) object
  WHERE NOT EXISTS (SELECT FROM pg_depend WHERE objid = object.oid AND deptype = 'e') ORDER BY turn, kind = 'SEQUENCE'`;

/** Removes an earlier hub from the database, within the caller's transaction. */
export async function clearDatabase(
  client: pg.ClientBase,
  known: Migration[],
  force: boolean,
): Promise<void> {
  const applied = await migrationsIn(client);
  if (!known.some(({ name }) => applied.includes(name))) {
    if ((await listTables(client)).length === 0) return;
    throw new StartupError(
      "The database holds another program's tables. Point DATABASE_URL at an empty one, or add schema=foyer to it.",
    );
  }

  // What a newer version made cannot be known by name, so going back to an older one clears the whole schema.
  const isNewer = applied.some((name) => !known.some((migration) => migration.name === name));
  if (!force && (isNewer || (await isInUse(client)))) throw notEmpty();
  const ours = namesMadeBy(known);
  const { rows } = await client.query<{ name: string; kind: string; target: string }>(OBJECTS);
  const objects = rows.filter(({ name }) => isNewer || ours.has(name));

  await lockTables(
    client,
    objects.filter(({ kind }) => kind === "TABLE").map(({ target }) => target),
  );
  // Someone may have signed up before the lock was granted.
  if (!force && (await isInUse(client))) throw notEmpty();
  for (const { kind, target } of objects) await client.query(`DROP ${kind} IF EXISTS ${target} CASCADE`);
}

function notEmpty(): StartupError {
  return new StartupError(
    "The database is not empty. Restore into an empty one, or add --force to replace its contents.",
  );
}

/** A hub that has only been started has no user, and no site but its own. */
async function isInUse(client: pg.ClientBase): Promise<boolean> {
  const hasSites = (await listTables(client)).some(({ name }) => name === "Site");
  const sites = hasSites ? `UNION ALL (SELECT FROM "Site" OFFSET 1)` : "";
  return (await client.query(`SELECT FROM "User" ${sites} LIMIT 1`)).rowCount !== 0;
}

/** A running hub takes its locks in another order, so either side may have to try again. */
async function lockTables(client: pg.ClientBase, tables: string[]): Promise<void> {
  await client.query("SAVEPOINT locking");
  for (let triesLeft = LOCK_TRIES; ; triesLeft--) {
    try {
      await client.query(`LOCK ${tables.join()}`);
      return;
    } catch (error) {
      if (triesLeft === 0 || !isDeadlock(error)) throw error;
      await client.query("ROLLBACK TO locking");
    }
  }
}
