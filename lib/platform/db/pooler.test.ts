import path from "node:path";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { backUp } from "@/lib/operations/backup/back-up";
import { inspectBackup, restore } from "@/lib/operations/backup/restore";
import { parseDatabaseAddress } from "@/lib/platform/config/database-address";
import type { Environment } from "@/lib/platform/config/environment";
import { checkChangeNotices, checkDatabase } from "@/lib/operations/doctor/database";
import { diagnoseFromOutside } from "@/lib/operations/doctor/from-outside";
import { BATCH_ROWS } from "@/lib/operations/import/staging";
import { scratchFolder } from "@/test/command";
import { createDatabase, sql } from "@/test/database";
import { createUser, submitPassword, times, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { importFile, useScratchFiles } from "@/test/import";
import { lacks, startPgBouncer } from "@/test/pgbouncer";
import { configure, MINIMAL_SETTINGS } from "@/test/settings";
import { connect, database, db, disconnect, pool } from "./client";
import { notices } from "./notices";
import { openDatabase, withClient } from "./open";
import { queryPrepared, sql as statement } from "./prepared";

const save = useScratchFiles();
const nameOf = (url: string) => new URL(url).pathname.slice(1);
const tablesIn = (url: string) => sql(url, "SELECT DISTINCT schemaname FROM pg_stat_user_tables");

describe.skipIf(lacks("pgbouncer")).each([
  { mode: "transaction", hasDirectUrl: true, hasNotices: true },
  { mode: "transaction", hasDirectUrl: false, hasNotices: false },
  { mode: "session", hasDirectUrl: false, hasNotices: true },
] as const)(
  "a hub behind PgBouncer in $mode mode, direct URL: $hasDirectUrl",
  ({ mode, hasDirectUrl, hasNotices }) => {
    const settings: Environment = {};
    let url: string;
    let pooler: Awaited<ReturnType<typeof startPgBouncer>>;
    beforeAll(async () => {
      url = await createDatabase();
      await sql(url, `ALTER DATABASE ${nameOf(url)} SET timezone = 'Asia/Tokyo'`);
      await sql(url, `ALTER DATABASE ${nameOf(url)} SET datestyle = 'German'`);
      pooler = await startPgBouncer(url, mode);
      Object.assign(settings, { DATABASE_URL: pooler.url, DATABASE_DIRECT_URL: hasDirectUrl ? url : "" });
    });
    afterAll(() => pooler.stop());
    const hub = useHub(settings);

    it("signs in and checks several people at once", async () => {
      const ids = await times(6, async () => {
        const [user, browser] = [await createUser(), hub.browser()];
        await submitPassword(browser, user.email);
        return [user.id, await whoIs(browser), await whoIs(await hub.signedIn({ email: user.email }))];
      });
      expect(ids).toEqual(ids.map(([id]) => [id, id, id]));
    });

    it("keeps times right in every server session", async () => {
      const createdAt = new Date("2026-06-01T12:00:00Z");
      const users = await times(8, () => createUser({ createdAt }));
      expect(users.map((user) => user.createdAt)).toEqual(users.map(() => createdAt));
      expect(await sql(url, `SELECT FROM "User" WHERE "createdAt" = '2026-06-01T12:00:00Z'`)).toHaveLength(8);
    });

    it("ends a session that another program deletes", async () => {
      await expect.poll(() => notices().areArriving()).toBe(hasNotices);
      const browser = await hub.signedIn();
      expect(await whoIs(browser)).toBe(browser.user.id);
      await sql(url, `DELETE FROM "Session" WHERE "userId" = $1`, [browser.user.id]);
      await notices().settle();
      expect(await whoIs(browser)).toBeUndefined();
    });

    it("imports several batches, twice", async () => {
      const emails = Array.from({ length: BATCH_ROWS + 5 }, (_, index) => `imported${index}@example.test`);
      const file = save(["email", ...emails, "nonsense"].join("\n"));
      expect(await importFile(file)).toMatchObject({
        created: emails.length,
        skippedRows: [{ code: "invalid_email" }],
      });
      expect(await importFile(file)).toMatchObject({ created: 0, unchanged: emails.length });
    });

    it("is backed up and restored", async () => {
      const [file, browser] = [path.join(scratchFolder(), "hub.backup"), await hub.signedIn()];
      await withClient(database(), (client) => backUp(client, file));
      const later = await createUser();
      const backup = await inspectBackup(file);
      await withClient(database(), (client) => restore(client, backup, { force: true }));
      expect(await whoIs(browser)).toBe(browser.user.id);
      expect(await db().user.count({ where: { id: later.id } })).toBe(0);
    });

    it("is told the truth by the doctor", async () => {
      expect((await checkDatabase()).findings.filter(({ level }) => level !== "ok")).toEqual([]);
      expect(await checkChangeNotices()).toMatchObject([
        hasNotices
          ? { level: "ok" }
          : { level: "warning", fix: expect.stringContaining("Set DATABASE_DIRECT_URL") },
      ]);
    });

    it.runIf(mode === "transaction")("leaves nothing behind in the server's sessions", async () => {
      const leftovers = `SELECT name FROM pg_prepared_statements UNION ALL SELECT pg_listening_channels()
      UNION ALL SELECT name FROM pg_settings WHERE source = 'session' AND name !~ 'TimeZone|DateStyle|application_name'
      UNION ALL SELECT relname FROM pg_class WHERE relpersistence = 't'`;
      for (let session = 0; session < 4; session++) expect((await pool().query(leftovers)).rows).toEqual([]);
    });
  },
);

describe.skipIf(lacks("pgbouncer"))("the URLs of a pooled database", () => {
  async function pooled(mode: "transaction" | "statement" = "transaction") {
    const url = await createDatabase();
    const pooler = await startPgBouncer(url, mode);
    onTestFinished(() => pooler.stop());
    return { url, pooler };
  }

  /** The hub and the doctor must say the same. */
  async function expectRefusal(settings: Environment, advice: RegExp) {
    configure(settings);
    await expect(openDatabase()).rejects.toThrow(advice);
    const findings = await diagnoseFromOutside({ ...MINIMAL_SETTINGS, ...settings }, { offline: true });
    const errors = findings.filter(({ check, level }) => check === "database" && level === "error");
    expect(errors.map(({ cause, fix }) => `${cause} ${fix}`)).toEqual([expect.stringMatching(advice)]);
  }

  it("are refused before a table is made unless they lead to one database as one role", async () => {
    const [{ url, pooler }, other] = [await pooled(), await createDatabase()];
    await sql(url, `CREATE ROLE ${nameOf(url)} LOGIN PASSWORD 'hush'`);
    const changed = (change: object) => Object.assign(new URL(url), change).href;
    for (const [DATABASE_DIRECT_URL, advice] of [
      [other, /^DATABASE_DIRECT_URL leads to another database/],
      [changed({ username: nameOf(url), password: "hush" }), /same role in both/],
      [changed({ password: "hush" }), /^DATABASE_DIRECT_URL does not lead.*user or password/],
      [`${url}?schema=other`, /schema= in DATABASE_URL only/],
    ] as const) {
      await expectRefusal({ DATABASE_URL: pooler.url, DATABASE_DIRECT_URL }, advice);
    }
    expect([await tablesIn(url), await tablesIn(other)]).toEqual([[], []]);
    expect(() => configure({ DATABASE_DIRECT_URL: url })).toThrow(/needs a valid DATABASE_URL/);
  });

  it("bring no trust in the cache if they part later", async () => {
    const [{ url, pooler }, other] = [await pooled(), await createDatabase()];
    configure({ DATABASE_URL: pooler.url, DATABASE_DIRECT_URL: url });
    onTestFinished(await openDatabase());
    database().address = parseDatabaseAddress(new URL(nameOf(other), pooler.url).href);
    onTestFinished(() => notices().stop());
    await notices().start();
    expect(notices().areArriving()).toBe(false);
  });

  it("get the change to make for what the pooler refuses", async () => {
    const { pooler } = await pooled();
    const changed = (change: object) => ({ DATABASE_URL: Object.assign(new URL(pooler.url), change).href });
    await expectRefusal(
      changed({ search: "options=-c%20work_mem%3D7MB" }),
      /pooler refuses options=.*ALTER ROLE/,
    );
    await expectRefusal(changed({ password: "hush" }), /refuses the user or password/);
    await expectRefusal({ DATABASE_URL: (await pooled("statement")).pooler.url }, /pool_mode to transaction/);
  });

  it("work with a schema once the advice is followed", async () => {
    const { url, pooler } = await pooled();
    configure({ DATABASE_URL: `${pooler.url}?schema=hub`, DATABASE_DIRECT_URL: url });
    const refusal = await openDatabase().then(String, (error: Error) => error.message);
    expect(await tablesIn(url)).toEqual([]);

    await sql(url, /CREATE SCHEMA.*/.exec(refusal)![0]);
    const restarted = await startPgBouncer(url, "transaction");
    onTestFinished(() => restarted.stop());
    configure({ DATABASE_URL: `${restarted.url}?schema=hub`, DATABASE_DIRECT_URL: url });
    onTestFinished(await openDatabase());
    await createUser();
    expect((await pool().query(`SELECT FROM "User"`)).rowCount).toBe(1);
    expect(await tablesIn(url)).toEqual([{ schemaname: "hub" }]);
  });
});

it.each([
  ["", 1],
  ["?pgbouncer=true", 0],
])("keeps named statements on a direct connection%s", async (query, count) => {
  connect((await createDatabase()) + query, 1);
  onTestFinished(disconnect);
  await queryPrepared(db(), statement`SELECT ${1}::int`);
  expect((await pool().query("SELECT FROM pg_prepared_statements")).rowCount).toBe(count);
});
