import { readdirSync } from "node:fs";
import { v7 as uuidV7 } from "uuid";
import { expect, it } from "vitest";
import { freePorts } from "@/e2e/support/program";
import { startEmbeddedPostgres } from "@/lib/platform/db/embedded";
import { migrate, readMigrations } from "@/lib/platform/db/migrate";
import { withClient } from "@/lib/platform/db/open";
import { foyerWith, scratchFolder } from "@/test/command";
import { createDatabase, sql } from "@/test/database";
import { fixture, RELEASES } from "@/test/upgrade/release";
import { restored } from "@/test/upgrade/upgraded-hub";
import { refuseRealDatabase } from "./own-database";

const REFUSAL = "has users, and a demo did not set it up";

const addUser = (url: string, email: string, id = uuidV7(), createdAt = "now") =>
  sql(url, `INSERT INTO "User" (id, email, "referralCode", "createdAt") VALUES ($1, $2, $2, $3)`, [
    id,
    email,
    createdAt,
  ]);

/** The hub of an older version, whose one user happens to have the demo's admin's address. */
async function fillAsOlderHub(url: string) {
  await withClient(url, (client) => migrate(client, readMigrations().slice(0, 2)));
  await addUser(url, "admin@gmail.com");
}

it("refuses a real hub's DATABASE_URL before it migrates or writes anything", async () => {
  const [url, folder] = [await createDatabase(), scratchFolder()];
  await fillAsOlderHub(url);
  const env = { DATABASE_URL: url, FOYER_DATA_DIR: folder, PORT: String(await freePorts()) };
  const { code, stderr } = await foyerWith(env, ["demo"]).ended;
  expect([code, stderr]).toEqual([1, expect.stringMatching(`${REFUSAL}.*Unset DATABASE_URL`)]);
  expect(await sql(url, "SELECT FROM _prisma_migrations")).toHaveLength(2);
  expect(await sql(url, `SELECT "isNetworkAdmin" FROM "User"`)).toEqual([{ isNetworkAdmin: false }]);
  expect(readdirSync(folder)).toEqual([]);
});

it("refuses a real hub's FOYER_DATA_DIR, and leaves its server running and its folder as it was", async () => {
  const folder = scratchFolder();
  const postgres = await startEmbeddedPostgres(folder);
  try {
    await fillAsOlderHub(postgres.url);
    await withClient(postgres.url, async (runningHub) => {
      await expect(refuseRealDatabase({ FOYER_DATA_DIR: folder })).rejects.toThrow(REFUSAL);
      expect((await runningHub.query(`SELECT FROM "User"`)).rowCount).toBe(1);
    });
    expect(readdirSync(folder)).toEqual(["postgres"]);
  } finally {
    await postgres.release();
  }
});

it("takes a database that is empty or has no users", async () => {
  const DATABASE_URL = await createDatabase();
  await expect(refuseRealDatabase({ DATABASE_URL })).resolves.toBeUndefined();
  await withClient(DATABASE_URL, (client) => migrate(client));
  await expect(refuseRealDatabase({ DATABASE_URL })).resolves.toBeUndefined();
});

it.each(RELEASES)(
  "takes the demo of release %s however it was used, unless users were there first",
  async (release) => {
    const { url } = await restored(fixture(release, "demo.backup"));
    const check = () => refuseRealDatabase({ DATABASE_URL: url });
    await expect(check()).resolves.toBeUndefined();

    await addUser(url, "imported@example.com", uuidV7({ msecs: Date.UTC(2100, 0) }), "2016-06-23");
    await sql(url, `DELETE FROM "User" WHERE email = 'admin@gmail.com'; DELETE FROM "AuditEvent"`);
    await expect(check()).resolves.toBeUndefined();

    await addUser(url, "earlier@example.com", uuidV7({ msecs: Date.UTC(2020, 0) }));
    await expect(check()).rejects.toThrow(REFUSAL);
  },
);
