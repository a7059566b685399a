import type pg from "pg";
import { appliedMigrations, type Migration } from "@/lib/platform/db/migrate";

// Everything is read from PostgreSQL's catalogue, so that a table added by a later migration needs no code here.

export const HISTORY_TABLE = "_prisma_migrations";

export interface Table {
  name: string;
  columns: { name: string; type: string }[];
}

export const THIS_SCHEMA = "(SELECT oid FROM pg_namespace WHERE nspname = current_schema())";

/** Text forms that every server reads alike, and no time limit that a large table could exceed. */
export async function setUpTransaction(client: pg.ClientBase): Promise<void> {
  await client.query(`
    SET LOCAL datestyle = ISO; SET LOCAL intervalstyle = postgres; SET LOCAL timezone = UTC;
    SET LOCAL bytea_output = hex; SET LOCAL extra_float_digits = 3;
    SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0`);
}

export async function listTables(client: pg.ClientBase): Promise<Table[]> {
  const { rows } = await client.query<Table>(`
    SELECT relname AS name, ARRAY (
      SELECT json_build_object('name', attname, 'type', format_type(atttypid, atttypmod)) FROM pg_attribute
      WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum
    ) AS columns
    FROM pg_class c
    WHERE relnamespace = ${THIS_SCHEMA} AND relkind IN ('r', 'p') AND NOT relispartition
      AND relname <> '${HISTORY_TABLE}'
    ORDER BY relname`);
  return rows;
}

/** Empty where no migration has run. */
export async function migrationsIn(client: pg.ClientBase): Promise<string[]> {
  const { rowCount } = await client.query("SELECT WHERE to_regclass($1) IS NOT NULL", [HISTORY_TABLE]);
  return rowCount ? (await appliedMigrations(client)).sort() : [];
}

/** The names of what these migrations make. Anything else in the schema belongs to another program. */
export function namesMadeBy(migrations: Migration[]): Set<string> {
  const naming =
    /(?:CREATE [A-Z ]*?(?:TABLE|VIEW|SEQUENCE|TYPE|FUNCTION)(?: IF NOT EXISTS)?|RENAME TO)\s+"?(\w+)/gi;
  const names = migrations.flatMap(({ sql }) => [...sql.matchAll(naming)].map(([, name = ""]) => name));
  return new Set([HISTORY_TABLE, ...names]);
}
