import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import type { Environment } from "@/lib/platform/config/environment";
import { checkDatabase } from "@/lib/operations/doctor/database";
import { diagnoseFromOutside } from "@/lib/operations/doctor/from-outside";
import { foyerWith, scratchFolder } from "@/test/command";
import { createDatabase, sql } from "@/test/database";
import { createUser, submitPassword, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { importFile, useScratchFiles } from "@/test/import";
import { configure, MINIMAL_SETTINGS } from "@/test/settings";
import { db, pool } from "./client";
import { migrate } from "./migrate";
import { notices } from "./notices";
import { createSchema, openDatabase, withClient } from "./open";

const save = useScratchFiles();

/** A database and its owner, who is no superuser. Both are called NAME in the statements. */
async function ownedDatabase(...statements: string[]) {
  const adminUrl = await createDatabase();
  const name = new URL(adminUrl).pathname.slice(1);
  await sql(adminUrl, `CREATE ROLE ${name} LOGIN PASSWORD 'hush'; ALTER DATABASE ${name} OWNER TO ${name}`);
  const url = Object.assign(new URL(adminUrl), { username: name, password: "hush" }).href;
  for (const statement of statements) await sql(url, statement.replaceAll("NAME", name));
  return { url, adminUrl, name };
}

async function schemasWithSessions(url: string) {
  const rows = await sql(url, "SELECT schemaname FROM pg_tables WHERE tablename = 'Session' ORDER BY 1");
  return rows.map(({ schemaname }) => schemaname);
}

/** Adds a user through Prisma, and counts the users in plain SQL. */
async function usersAfterAddingOne(DATABASE_URL: string) {
  configure({ DATABASE_URL });
  const close = await openDatabase();
  try {
    await createUser();
    return (await pool().query(`SELECT FROM "User"`)).rowCount;
  } finally {
    await close();
  }
}

async function doctorsProblems(DATABASE_URL: string) {
  const findings = await diagnoseFromOutside({ ...MINIMAL_SETTINGS, DATABASE_URL }, { offline: true });
  return findings
    .filter(({ check, level }) => ["database", "migrations"].includes(check) && level !== "ok")
    .map(({ level, cause, fix }) => `${level}: ${cause} ${fix}`)
    .join("\n");
}

const PRISMA_APP = `CREATE TABLE "User" (id int); INSERT INTO "User" VALUES (7);
  CREATE TABLE _prisma_migrations AS SELECT 'init' AS migration_name, now() AS finished_at, NULL AS rolled_back_at`;

describe("a hub with schema=, beside another program's tables", () => {
  const settings: Environment = {};
  let url: string;
  beforeAll(async () => {
    ({ url } = await ownedDatabase(PRISMA_APP));
    settings.DATABASE_URL = `${url}?schema=My-Hub`;
  });
  const hub = useHub(settings);

  it("signs in, imports, hears of changes and satisfies the doctor", async () => {
    const [user, browser] = [await createUser(), hub.browser()];
    await submitPassword(browser, user.email);
    expect(await whoIs(browser)).toBe(user.id);
    await sql(url, `DELETE FROM "My-Hub"."Session"`);
    await notices().settle();
    expect(await whoIs(browser)).toBeUndefined();

    expect(await importFile(save("email\nann@example.test"))).toMatchObject({ created: 1 });
    expect(await db().user.count()).toBe(2);
    const { findings } = await checkDatabase();
    expect(findings.filter(({ level }) => level !== "ok")).toEqual([]);
    expect(findings[0]!.cause).toContain("My-Hub");
    expect(await sql(url, `SELECT * FROM public."User"`)).toEqual([{ id: 7 }]);
  });

  it("is backed up, and restored into another schema, by the commands", async () => {
    const [file, user] = [path.join(scratchFolder(), "hub.backup"), await createUser()];
    const copy = { ...hub.environment, DATABASE_URL: `${url}?schema=copy` };
    expect(await foyerWith(hub.environment, ["backup", file]).ended).toMatchObject({ code: 0, stderr: "" });
    expect(await foyerWith(copy, ["restore", file]).ended).toMatchObject({ code: 0, stderr: "" });
    expect((await foyerWith(copy, ["users", "list"]).ended).stdout).toContain(user.email);
    expect(await schemasWithSessions(url)).toEqual(["My-Hub", "copy"]);
    expect(await sql(url, `SELECT * FROM public."User"`)).toEqual([{ id: 7 }]);
  });
});

describe("the schema", () => {
  it.each([
    ["named after the role", ["CREATE SCHEMA NAME"], "", "NAME"],
    [
      "on the role's search_path",
      ["CREATE SCHEMA hub", "ALTER ROLE NAME SET search_path = hub, public"],
      "",
      "hub",
    ],
    [
      "on the database's search_path",
      ["CREATE SCHEMA hub", "ALTER DATABASE NAME SET search_path = hub"],
      "",
      "hub",
    ],
    ["in options=", ["CREATE SCHEMA hub"], "?options=-csearch_path%3Dhub", "hub"],
    ["in schema=, whatever the search_path", ["CREATE SCHEMA NAME"], "?schema=public", "public"],
  ])("may be %s", async (_how, statements, query, schema) => {
    const { url, name } = await ownedDatabase(...statements);
    expect([await usersAfterAddingOne(url + query), await usersAfterAddingOne(url + query)]).toEqual([1, 2]);
    expect(await schemasWithSessions(url)).toEqual([schema.replace("NAME", name)]);
    expect(await doctorsProblems(url + query)).toBe("");
  });

  it("stays public for a hub whose tables are there, and the doctor says so", async () => {
    const { url, name } = await ownedDatabase();
    await usersAfterAddingOne(url);
    expect(await usersAfterAddingOne(`${url}?schema=foyer`)).toBe(2);
    await sql(url, `CREATE SCHEMA foyer; CREATE SCHEMA ${name}`);
    expect([await usersAfterAddingOne(`${url}?schema=foyer`), await usersAfterAddingOne(url)]).toEqual([
      3, 4,
    ]);
    expect(await schemasWithSessions(url)).toEqual(["public"]);
    expect(await doctorsProblems(`${url}?schema=foyer`)).toMatch(
      /^warning: .*tables are in public.*Remove schema=/,
    );
  });

  it("is not public when the hub there is another role's", async () => {
    const { url, adminUrl } = await ownedDatabase();
    await usersAfterAddingOne(adminUrl);
    expect(await usersAfterAddingOne(`${url}?schema=second`)).toBe(1);
  });

  it("is made once by instances that start together, and never by the doctor", async () => {
    const url = `${(await ownedDatabase()).url}?schema=hub`;
    expect(await doctorsProblems(url)).toMatch(/^warning: Migrations not yet applied[^\n]*$/);
    expect(await sql(url, "SELECT FROM pg_namespace WHERE nspname = 'hub'")).toEqual([]);
    const start = () =>
      withClient(url, (client, schema) => createSchema(client, schema).then(() => migrate(client)));
    await Promise.all([start(), start(), start()]);
    expect(await schemasWithSessions(url)).toEqual(["hub"]);
  });

  async function expectRefusal(url: string, advice: RegExp) {
    const before = await schemasWithSessions(url);
    await expect(usersAfterAddingOne(url)).rejects.toThrow(advice);
    expect(await doctorsProblems(url)).toMatch(advice);
    expect(await schemasWithSessions(url)).toEqual(before);
  }

  it("must exist if only the search_path names it", async () => {
    await expectRefusal(
      (await ownedDatabase("ALTER ROLE NAME SET search_path = absent")).url,
      /Add schema=NAME/,
    );
  });

  it("must not be another program's", async () => {
    await expectRefusal((await ownedDatabase(PRISMA_APP)).url, /another program's tables.*add schema=foyer/);
    const { url } = await ownedDatabase(`CREATE TABLE "User" (id int)`);
    await expect(usersAfterAddingOne(url)).rejects.toThrow(/another program's tables.*add schema=foyer/);
  });

  it("must be open to the role", async () => {
    const { url, adminUrl, name } = await ownedDatabase();
    await sql(adminUrl, `ALTER DATABASE ${name} OWNER TO CURRENT_USER`);
    const advice = /GRANT USAGE, CREATE ON SCHEMA "hub"/;
    await expectRefusal(`${url}?schema=hub`, advice);
    await sql(adminUrl, "CREATE SCHEMA hub");
    await expectRefusal(`${url}?schema=hub`, advice);
    await sql(adminUrl, `GRANT USAGE, CREATE ON SCHEMA hub TO ${name}`);
    expect(await usersAfterAddingOne(`${url}?schema=hub`)).toBe(1);
  });

  it("must be named when a guess could hide the users", async () => {
    const { url, name } = await ownedDatabase();
    await usersAfterAddingOne(`${url}?schema=hub`);
    await expectRefusal(url, /Add schema=hub to DATABASE_URL/);
    await usersAfterAddingOne(`${url}?schema=public`);
    await sql(url, `ALTER ROLE ${name} SET search_path = hub, public`);
    await expectRefusal(url, /both hold Foyer's tables/);
  });
});
