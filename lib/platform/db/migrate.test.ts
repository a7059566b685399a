import pg from "pg";
import { expect, it } from "vitest";
import { diffAgainstSchema } from "@/scripts/schema-diff";
import { createDatabase, sql } from "@/test/database";
import { migrate, readMigrations, type Migration } from "./migrate";

async function migrateAt(url: string, migrations?: Migration[]) {
  const client = new pg.Client(url);
  await client.connect();
  await migrate(client, migrations).finally(() => client.end());
}

const history = async (url: string) =>
  (await sql(url, "SELECT migration_name FROM _prisma_migrations ORDER BY 1")).map(
    (row) => row.migration_name,
  );

it("builds exactly the database that the Prisma schema describes", async () => {
  const url = await createDatabase();
  await migrateAt(url);
  expect(await diffAgainstSchema(url)).toBe("");
  await sql(url, 'ALTER TABLE "User" DROP COLUMN "locale"');
  expect(await diffAgainstSchema(url)).toContain('ADD COLUMN     "locale"');
});

it("applies each migration once when instances start together", async () => {
  const url = await createDatabase();
  await Promise.all([migrateAt(url), migrateAt(url), migrateAt(url)]);
  expect(await history(url)).toEqual(readMigrations().map(({ name }) => name));
});

it("leaves nothing of a migration that fails", async () => {
  const url = await createDatabase();
  const migrations = [
    { name: "1_good", sql: "CREATE TABLE good ()" },
    { name: "2_bad", sql: "CREATE TABLE bad (); SELECT 1 / 0" },
  ];
  await expect(migrateAt(url, migrations)).rejects.toThrow("division by zero");
  expect(await history(url)).toEqual(["1_good"]);
  expect(await sql(url, "SELECT to_regclass('bad') AS bad")).toEqual([{ bad: null }]);
});

it("refuses a database that a newer version wrote", async () => {
  const url = await createDatabase();
  await migrateAt(url, [...readMigrations(), { name: "99990101000000_future", sql: "SELECT 1" }]);
  await expect(migrateAt(url)).rejects.toThrow(/newer version of Foyer \(migration 99990101000000_future\)/);
});
