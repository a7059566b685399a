import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type pg from "pg";
import { packageRoot } from "@/lib/platform/process/package-root";
import { StartupError } from "@/lib/platform/process/startup-error";
import { DatabaseProblem } from "./problem";

// Prisma Migrate's own lock and table, so that its commands agree with what was applied here.
const PRISMA_LOCK = 72707369;
const CREATE_HISTORY = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY,
  checksum varchar(64) NOT NULL,
  finished_at timestamptz,
  migration_name varchar(255) NOT NULL,
  logs text,
  rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(),
  applied_steps_count integer NOT NULL DEFAULT 0
)`;

export const SCHEMA_IS_TAKEN = {
  cause: "The database holds another program's tables.",
  fix: "Give Foyer a database of its own, or add schema=foyer to DATABASE_URL.",
};

export interface Migration {
  name: string;
  sql: string;
}

export function readMigrations(): Migration[] {
  const folder = path.join(/* turbopackIgnore: true */ packageRoot(), "prisma", "migrations");
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => ({ name, sql: readFileSync(path.join(folder, name, "migration.sql"), "utf8") }));
}

export async function appliedMigrations(client: pg.ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ migration_name: string }>(
    "SELECT migration_name FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL",
  );
  return rows.map((row) => row.migration_name);
}

/** Applies what is missing, without Prisma's native engine. Instances that start together take turns. */
export async function migrate(client: pg.ClientBase, migrations = readMigrations()): Promise<void> {
  for (const migration of migrations) {
    // A limit meant for requests would cut short a long migration, or the wait for another instance's.
    await client.query("BEGIN; SET LOCAL statement_timeout = 0");
    try {
      await lockMigrations(client);
      await client.query(CREATE_HISTORY);
      const applied = await appliedMigrations(client);
      if (isAnotherProgram(applied, migrations)) throw new DatabaseProblem(SCHEMA_IS_TAKEN);
      refuseNewerDatabase(applied, migrations);
      if (!applied.includes(migration.name)) await apply(client, migration);
      await client.query("COMMIT");
    } catch (error) {
      await client.query("ROLLBACK");
      throw error;
    }
  }
}

/** Until the end of the transaction. */
export async function lockMigrations(client: pg.ClientBase): Promise<void> {
  await client.query("SELECT pg_advisory_xact_lock($1)", [PRISMA_LOCK]);
}

/** For a caller that holds the lock and knows that none of these is applied. */
export async function migrateInTransaction(client: pg.ClientBase, migrations: Migration[]): Promise<void> {
  await client.query(CREATE_HISTORY);
  for (const migration of migrations) await apply(client, migration);
}

/** Every program that uses Prisma keeps its history in a table of the same name. */
export function isAnotherProgram(applied: string[], known: Migration[]): boolean {
  return applied.length > 0 && !known.some(({ name }) => applied.includes(name));
}

export function refuseNewerDatabase(applied: string[], known: Migration[]): void {
  const unknown = applied.find((name) => !known.some((migration) => migration.name === name));
  if (unknown === undefined) return;
  throw new StartupError(
    `The database was written by a newer version of Foyer (migration ${unknown}). Upgrade Foyer, or restore a backup made by this version.`,
  );
}

async function apply(client: pg.ClientBase, { name, sql }: Migration): Promise<void> {
  await client.query(sql);
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), createHash("sha256").update(sql).digest("hex"), name],
  );
}
