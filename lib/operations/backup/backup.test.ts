import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { migrate, readMigrations, type Migration } from "@/lib/platform/db/migrate";
import { notices } from "@/lib/platform/db/notices";
import { withClient } from "@/lib/platform/db/open";
import { currentSites } from "@/lib/domain/network/directory";
import { scratchFolder } from "@/test/command";
import { createDatabase, sql } from "@/test/database";
import { createUser, flowsOf } from "@/test/flows";
import { useHub } from "@/test/hub";
import { backUp } from "./back-up";
import { listTables } from "./catalog";
import { inspectBackup, restore } from "./restore";

const hub = useHub();
const { fromApp, appPassword } = flowsOf(hub);
const hubUrl = () => hub.environment.DATABASE_URL!;

const LATER: Migration = {
  name: "99990101000000_later",
  sql: `CREATE TYPE "Mood" AS ENUM ('calm');
    CREATE TABLE "Later" (
      id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, parent bigint REFERENCES "Later", words text, data jsonb,
      bytes bytea, at timestamptz, ratio float8, moods "Mood"[], twice bigint GENERATED ALWAYS AS (id * 2) STORED)`,
};
const withLater = [...readMigrations(), LATER];

async function backupOf(url: string, known?: Migration[]) {
  const file = path.join(scratchFolder(), "hub.backup");
  await withClient(url, (client) => backUp(client, file, { known }));
  return file;
}

async function restoreInto(url: string, file: string, { force = false, known = readMigrations() } = {}) {
  const backup = await inspectBackup(file, known);
  await withClient(url, (client) => restore(client, backup, { force }));
}

async function migrated(known?: Migration[]) {
  const url = await createDatabase();
  await withClient(url, (client) => migrate(client, known));
  return url;
}

/** Every row, constraint and trigger. */
function everythingIn(url: string) {
  return withClient(url, async (client) => {
    const queries = [
      ...(await listTables(client)).map(({ name }) => `SELECT t::text FROM "${name}" t ORDER BY 1`),
      "SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace ORDER BY 1",
      "SELECT tgrelid::regclass::text, tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1, 2",
    ];
    const results = [];
    for (const query of queries) results.push((await client.query(query)).rows);
    return results;
  });
}

describe("a backup", () => {
  it("brings back a table that a later version adds, with every value as it was", async () => {
    const source = await migrated(withLater);
    await sql(
      source,
      `INSERT INTO "Later" (parent, words, data, bytes, at, ratio, moods)
       SELECT 601 - n, $1, CASE WHEN n % 2 = 0 THEN 'null'::jsonb END, '\\x00ff', clock_timestamp(), n / 7.0, '{calm,NULL}'
       FROM generate_series(1, 600) n`,
      ['Zoë \\N "x" \'); --\n\t\u2028😀'],
    );
    const target = await createDatabase();
    await restoreInto(target, await backupOf(source, withLater), { known: withLater });
    expect(await everythingIn(target)).toEqual(await everythingIn(source));
    expect(await sql(target, `INSERT INTO "Later" DEFAULT VALUES RETURNING id`)).toEqual([{ id: "601" }]);
  });

  it("is private, and replaces only an earlier backup", async () => {
    const file = await backupOf(hubUrl());
    await withClient(hubUrl(), (client) => backUp(client, file));
    expect(statSync(file).mode & 0o777).toBe(0o600);
    writeFileSync(file, "FOYER_SECRET=precious");
    await expect(withClient(hubUrl(), (client) => backUp(client, file))).rejects.toThrow("is not a backup");
    expect(readFileSync(file, "utf8")).toBe("FOYER_SECRET=precious");
  });

  it("leaves the earlier backup and nothing else when it is interrupted", async () => {
    const file = await backupOf(hubUrl());
    const before = readFileSync(file);
    const signal = AbortSignal.abort();
    await expect(withClient(hubUrl(), (client) => backUp(client, file, { signal }))).rejects.toThrow(
      "Interrupted",
    );
    expect(readdirSync(path.dirname(file))).toEqual(["hub.backup"]);
    expect(readFileSync(file)).toEqual(before);
  });

  it("is one moment's state although people sign up meanwhile", async () => {
    let isDone = false;
    const signingUp = (async () => {
      for (let count = 0; count < 15 && !isDone; count++) await hub.signedIn();
    })();
    await hub.signedIn();
    const file = await backupOf(hubUrl());
    isDone = true;
    await signingUp;
    const target = await createDatabase();
    await restoreInto(target, file);
    const [counts] = await sql(
      target,
      `SELECT (SELECT count(*) FROM "User") AS users, (SELECT count(*) FROM "Identity") AS identities`,
    );
    expect(counts.identities).toBe(counts.users);
  });
});

describe("a restore", () => {
  it("runs the later migrations over an older backup's rows", async () => {
    const old = readMigrations().slice(0, 2);
    const source = await migrated(old);
    await sql(
      source,
      `INSERT INTO "User" (id, email, "referralCode") VALUES (gen_random_uuid(), 'a@b.test', 'X')`,
    );
    const target = await createDatabase();
    await restoreInto(target, await backupOf(source));
    expect(await sql(target, `SELECT role FROM "Membership"`)).toEqual([{ role: "subscriber" }]);
  });

  it("takes a hub that has only been started, but one with users only by force", async () => {
    await hub.signedIn();
    const file = await backupOf(hubUrl());
    const target = await migrated();
    await restoreInto(target, file);
    await expect(restoreInto(target, file)).rejects.toThrow("--force");
  });

  it("goes back from a newer version's database by force", async () => {
    const target = await migrated(withLater);
    await restoreInto(target, await backupOf(hubUrl()), { force: true });
    await expect(withClient(target, (client) => migrate(client))).resolves.toBeUndefined();
    await expect(withClient(target, (client) => migrate(client, withLater))).resolves.toBeUndefined();
  });

  it("never touches another program's tables", async () => {
    const [shared, foreign] = [await migrated(), await createDatabase()];
    for (const url of [shared, foreign]) await sql(url, "CREATE TABLE orders AS SELECT 1 AS id");
    const file = await backupOf(shared);
    await restoreInto(shared, file, { force: true });
    await expect(restoreInto(foreign, file, { force: true })).rejects.toThrow("another program's tables");
    expect(await sql(shared, "TABLE orders")).toEqual([{ id: 1 }]);
  });

  it("needs no superuser", async () => {
    const url = new URL(await createDatabase());
    const owner = `owner_${url.pathname.slice(1)}`;
    await sql(
      url.href,
      `CREATE ROLE ${owner} LOGIN PASSWORD 'pw'; ALTER DATABASE ${url.pathname.slice(1)} OWNER TO ${owner}`,
    );
    Object.assign(url, { username: owner, password: "pw" });
    await restoreInto(url.href, await backupOf(hubUrl()));
    expect(await sql(url.href, `SELECT slug FROM "Site"`)).toEqual([{ slug: "hub" }]);
  });

  const edited = (edit: (text: string) => string) => (bytes: Buffer) =>
    gzipSync(edit(gunzipSync(bytes).toString()));
  it.each([
    ["is cut in half", (bytes: Buffer) => bytes.subarray(0, bytes.length >> 1), "cut short"],
    ["lacks its last byte", (bytes: Buffer) => bytes.subarray(0, -1), "cut short"],
    ["is empty", () => Buffer.alloc(0), "cut short"],
    ["lacks its end mark", edited((text) => text.replace('{"end":true}\n', "")), "cut short"],
    ["is a pg_dump", () => Buffer.from("-- PostgreSQL database dump"), "not from foyer backup"],
    [
      "has a newer format",
      edited((text) => text.replace('"formatVersion":1', '"formatVersion":2')),
      "newer version",
    ],
    [
      "has a newer migration",
      edited((text) => text.replace('"migrations":[', '"migrations":["9",')),
      "newer version",
    ],
  ])("refuses a file that %s", async (_name, spoil, message) => {
    const file = await backupOf(hubUrl());
    writeFileSync(file, spoil(readFileSync(file)));
    await expect(inspectBackup(file)).rejects.toThrow(message);
  });

  it("changes nothing when it fails half way", async () => {
    const target = await migrated();
    const before = await everythingIn(target);
    const known = [...readMigrations(), { ...LATER, sql: "SELECT 1/0" }];
    await expect(restoreInto(target, await backupOf(hubUrl()), { force: true, known })).rejects.toThrow(
      "zero",
    );
    expect(await everythingIn(target)).toEqual(before);
  });

  it("notices another FOYER_SECRET", async () => {
    const file = await backupOf(hubUrl());
    expect((await inspectBackup(file)).secretMatches).toBe(true);
    hub.configure({ FOYER_SECRET: "f3a9c1d27be84605a1b2c3d4e5f60718" });
    expect((await inspectBackup(file)).secretMatches).toBe(false);
  });

  it("leaves a running hub's prepared statements usable", async () => {
    const claims = { sub: crypto.randomUUID(), email: (await createUser()).email };
    const statuses = async () => [
      (await fromApp("google", "signin", claims)).status,
      (await hub.simulated.pressGoogleButton(hub.browser(), claims)).status,
      (await appPassword(claims.email)).status,
    ];
    await statuses();
    await restoreInto(hubUrl(), await backupOf(hubUrl()), { force: true });
    expect(await statuses()).toEqual([200, 200, 200]);
  });

  it("corrects a running hub's cached sessions and sites at once", async () => {
    const earlier = await hub.signedIn();
    const file = await backupOf(hubUrl());
    const later = await hub.signedIn();
    await db().site.create({ data: { slug: "late", name: "Late" } });
    await notices().settle();
    const session = (browser: typeof later) => browser.get("/api/session?site=late");
    for (const browser of [earlier, later]) expect((await session(browser)).status).toBe(200);

    await restoreInto(hubUrl(), file, { force: true });
    await notices().settle();
    expect((await session(later)).status).toBe(401);
    expect((await session(earlier)).json.user.id).toBe(earlier.user.id);
    expect((await currentSites()).find("late")).toBeUndefined();
    expect((await hub.signedIn()).user.id).toBeDefined();
  });
});
