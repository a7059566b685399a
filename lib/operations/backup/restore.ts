import pg from "pg";
import { z } from "zod";
import { unseal } from "@/lib/platform/crypto/seal";
import {
  lockMigrations,
  migrateInTransaction,
  readMigrations,
  type Migration,
} from "@/lib/platform/db/migrate";
import { resetCaches } from "@/lib/platform/db/notices";
import { StartupError } from "@/lib/platform/process/startup-error";
import { listTables, namesMadeBy, setUpTransaction, type Table } from "./catalog";
import { clearDatabase } from "./clear";
import { readContents, readHeader, tooNew, type Batch } from "./file";

export interface Backup {
  file: string;
  createdAt: string;
  rows: number;
  /** False when FOYER_SECRET lacks the secret that the backed-up hub had. */
  secretMatches: boolean;
  migrations: Migration[];
  laterMigrations: Migration[];
}

/** Reads the whole file once, so that a bad one is refused before any table is locked. */
export async function inspectBackup(file: string, known = readMigrations()): Promise<Backup> {
  const { createdAt, migrations, secretCheck } = await readHeader(file);
  const unknown = migrations.find((name) => !known.some((migration) => migration.name === name));
  if (unknown !== undefined) throw tooNew(file, `migration ${unknown}`);
  let rows = 0;
  for await (const content of readContents(file)) rows += "rows" in content ? content.rows.length : 0;
  return {
    file,
    createdAt,
    rows,
    secretMatches: (await unseal("backup", secretCheck, z.literal(true))) ?? false,
    migrations: known.filter(({ name }) => migrations.includes(name)),
    laterMigrations: known.filter(({ name }) => !migrations.includes(name)),
  };
}

/** In one transaction: the schema as it was at the backup, its rows, then the migrations that came later. */
export async function restore(client: pg.ClientBase, backup: Backup, { force = false } = {}): Promise<void> {
  const { file, migrations, laterMigrations } = backup;
  await client.query("BEGIN");
  try {
    await setUpTransaction(client);
    await lockMigrations(client);
    await clearDatabase(client, [...migrations, ...laterMigrations], force);
    await migrateInTransaction(client, migrations);
    const ours = namesMadeBy(migrations);
    const tables = (await listTables(client)).filter(({ name }) => ours.has(name));
    await withRulesSuspended(client, tables, () => load(client, tables, file));
    await migrateInTransaction(client, laterMigrations);
    await client.query(`ANALYZE ${(await currentNames(client, backup)).join()}`);
    await resetCaches(client);
    await client.query("COMMIT");
  } catch (error) {
    await client.query("ROLLBACK").catch(() => undefined);
    throw error;
  }
}

async function currentNames(
  client: pg.ClientBase,
  { migrations, laterMigrations }: Backup,
): Promise<string[]> {
  const ours = namesMadeBy([...migrations, ...laterMigrations]);
  return quotedNames((await listTables(client)).filter(({ name }) => ours.has(name)));
}

const quotedNames = (tables: Table[]): string[] => tables.map(({ name }) => pg.escapeIdentifier(name));

/** Rows arrive in no useful order. Unlike session_replication_role, this needs no superuser and checks the keys after. */
async function withRulesSuspended(
  client: pg.ClientBase,
  tables: Table[],
  work: () => Promise<void>,
): Promise<void> {
  const names = quotedNames(tables);
  const { rows: keys } = await client.query<{ table: string; name: string; definition: string }>(
    `SELECT conrelid::regclass::text AS table, quote_ident(conname) AS name, pg_get_constraintdef(oid) AS definition
     FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY ($1::regclass[])`,
    [names],
  );
  for (const { table, name } of keys) await client.query(`ALTER TABLE ${table} DROP CONSTRAINT ${name}`);
  for (const table of names) await client.query(`ALTER TABLE ${table} DISABLE TRIGGER USER`);
  await work();
  for (const table of names) await client.query(`ALTER TABLE ${table} ENABLE TRIGGER USER`);
  for (const { table, name, definition } of keys) {
    await client.query(`ALTER TABLE ${table} ADD CONSTRAINT ${name} ${definition}`);
  }
}

async function load(client: pg.ClientBase, tables: Table[], file: string): Promise<void> {
  // The backup has its own copy of the rows that migrations insert.
  await client.query(`TRUNCATE ${quotedNames(tables).join()}`);
  for await (const content of readContents(file)) {
    if ("rows" in content) await insert(client, tables, content);
    else
      await client.query("SELECT setval(to_regclass(quote_ident($1)), $2)", [
        content.sequence,
        content.value,
      ]);
  }
}

async function insert(
  client: pg.ClientBase,
  tables: Table[],
  { table, columns, rows }: Batch,
): Promise<void> {
  const existing = tables.find(({ name }) => name === table)?.columns;
  const values = columns.map((column, index) => {
    const type = existing?.find(({ name }) => name === column)?.type;
    if (!type) throw new StartupError(`The backup holds ${table}.${column}, which no migration makes.`);
    return `(cells ->> ${index})::${type}`;
  });
  await client.query(
    `INSERT INTO ${pg.escapeIdentifier(table)} (${columns.map(pg.escapeIdentifier).join()}) OVERRIDING SYSTEM VALUE
     SELECT ${values.join()} FROM jsonb_array_elements($1) AS cells`,
    [JSON.stringify(rows)],
  );
}
