import { generateKeyPairSync } from "node:crypto";
import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { SMTPServer } from "smtp-server";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Environment } from "@/lib/platform/config/environment";
import { migrate, readMigrations } from "@/lib/platform/db/migrate";
import { withClient } from "@/lib/platform/db/open";
import { freePort } from "@/lib/platform/process/listen";
import { scratchFolder } from "@/test/command";
import { createDatabase, sql } from "@/test/database";
import { listenOnLoopback } from "@/test/hub";
import { diagnoseFromOutside } from "./from-outside";

const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
const KEY = privateKey.export({ type: "pkcs8", format: "pem" }).toString();
const ID = "1234-abc.apps.googleusercontent.com";
const SECRET = "GOCSPX-hush-hush";
const SOUND = {
  FOYER_ORIGIN: "https://id.example.com",
  FOYER_COOKIE_DOMAIN: "example.com",
  FOYER_SECRET: "f3a9c1d27be84605a1b2c3d4e5f60718",
  FOYER_TRUSTED_PROXIES: "127.0.0.1",
  GOOGLE_OAUTH_CLIENT_ID: ID,
  GOOGLE_OAUTH_CLIENT_SECRET: SECRET,
  APPLE_CLIENT_ID: "com.example.web",
  APPLE_TEAM_ID: "TEAM000001",
  APPLE_KEY_ID: "KEY0000001",
  APPLE_PRIVATE_KEY: KEY,
  SMTP_URL: "smtps://postmaster:hush@mail.example.com",
  MAIL_FROM: "id@example.com",
  DATABASE_URL: "postgres://postmaster:hush@db.example.com/foyer",
};

/** Each finding as one line. Always offline: these names are not ours to contact. */
async function diagnose(changes: Environment = {}) {
  const findings = await diagnoseFromOutside({ ...SOUND, ...changes }, { offline: true });
  expect(findings.filter(({ level, fix }) => level !== "ok" && !fix)).toEqual([]);
  expect(JSON.stringify(findings)).not.toMatch(/hush|postmaster|f3a9c1d2|AIzaSy|MIGH/);
  return findings.map(({ level, check, cause, fix }) => `${level} ${check}: ${cause} ${fix ?? ""}`);
}

const problems = async (changes?: Environment) =>
  (await diagnose(changes)).filter((line) => /^(error|warning)/.test(line));

describe("the settings", () => {
  it("raise no alarm when sound, and the doctor says what it cannot know", async () => {
    expect(await problems()).toEqual([]);
    const unknown = (await diagnose()).filter((line) => line.startsWith("unknown")).join("\n");
    expect(unknown).toContain("https://id.example.com/auth/google/callback");
    expect(unknown).toContain("whether it accepts the key");
    for (const check of ["smtp", "proxy", "database"])
      expect(unknown).toMatch(new RegExp(`${check}: .* not on this`));
  });

  it.each<[Environment, RegExp]>([
    [{ GOOGLE_OAUTH_CLIENT_ID: "AIzaSyExample" }, /^error google: .*API key/],
    [{ GOOGLE_OAUTH_CLIENT_ID: SECRET, GOOGLE_OAUTH_CLIENT_SECRET: ID }, /^error google: .*swapped/],
    [{ GOOGLE_OAUTH_CLIENT_ID: "" }, /^error google: .*without its client ID/],
    [{ FOYER_ORIGIN: "https://id.example.com/" }, /^error settings: .*trailing slash/],
    [{ FOYER_ORIGIN: "https://postmaster:hush@id.example.com/login" }, /^error settings: .*or path/],
    [{ FOYER_ORIGIN: "http://id.example.com" }, /^error settings: .*must use https/],
    [{ FOYER_ORIGIN: "" }, /^error settings: .*FOYER_ORIGIN is missing/],
    [{ FOYER_COOKIE_DOMAIN: "com" }, /^error settings: .*public suffix/],
    [{ FOYER_COOKIE_DOMAIN: "example.org" }, /^error settings: .*contains the hub's host/],
    [{ FOYER_SECRET: "hush" }, /^error settings: .*32 or more/],
    [{ FOYER_SECRET: "x".repeat(40) }, /^error secret: .*pattern/],
    [{ FOYER_SECRET_FILE: "/no/such/file", FOYER_SECRET: "" }, /^error settings: .*cannot be read/],
    [{ APPLE_PRIVATE_KEY: KEY.replaceAll("\n", "\\n") }, /^warning apple: .*\\n written out/],
    [{ APPLE_PRIVATE_KEY: KEY.slice(0, 80) }, /^error settings: .*whole .p8/],
    [{ APPLE_KEY_ID: "" }, /^error apple: .*APPLE_KEY_ID/],
    [{ APPLE_CLIENT_ID: "TEAM000001.com.example.web" }, /^error apple: .*Services ID/],
    [{ FOYER_TRUSTED_PROXIES: "" }, /^warning proxy: .*FOYER_TRUSTED_PROXIES/],
    [{ FOYER_TRUSTED_PROXIES: "0.0.0.0/0" }, /^error proxy: .*every address/],
    [{ FOYER_COOKIE_DOMIAN: "example.com" }, /^warning settings: .*Rename it to FOYER_COOKIE_DOMAIN/],
    [{ FOYER_PORT: "4000", FOYER_SITE_KEY: "x", GOOGLE_CLOUD_PROJECT: "x" }, /Rename it to PORT/],
    [{ DATABASE_URL: "mysql://postmaster:hush@db/foyer" }, /^error settings: .*DATABASE_URL/],
  ])("with a slip give that one finding: %#", async (changes, finding) => {
    expect((await problems(changes))[0]).toMatch(finding);
    expect(
      (await problems(changes)).filter((line) => !line.includes("FOYER_SECRET is missing")),
    ).toHaveLength(1);
  });

  it("show every slip at once", async () => {
    const found = await problems({
      FOYER_ORIGIN: "https://id.example.com/",
      FOYER_COOKIE_DOMAIN: "com",
      GOOGLE_OAUTH_CLIENT_ID: "",
      GOOGLE_OAUTH_CLIENT_SECRET: "",
      GOOGLE_CLIENT_ID: ID,
    });
    expect(found.join("\n")).toMatch(
      /trailing slash[^]*public suffix[^]*Rename it to GOOGLE_OAUTH_CLIENT_ID/,
    );
  });

  it("are checked against the name of Apple's key file", async () => {
    const file = path.join(scratchFolder(), "AuthKey_TEAM000001.p8");
    writeFileSync(file, KEY);
    expect(await problems({ APPLE_PRIVATE_KEY: "", APPLE_PRIVATE_KEY_FILE: file })).toEqual([
      expect.stringContaining("swapped"),
    ]);
  });
});

describe("the database", () => {
  it("is not migrated by the doctor", async () => {
    const DATABASE_URL = await createDatabase();
    expect(await problems({ DATABASE_URL })).toEqual([expect.stringContaining("not yet applied")]);
    expect(await sql(DATABASE_URL, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  });

  it("is not made by the doctor", async () => {
    const folder = scratchFolder();
    expect(await problems({ DATABASE_URL: "", FOYER_DATA_DIR: path.join(folder, "data") })).toEqual([
      expect.stringContaining("no embedded database yet"),
    ]);
    expect(readdirSync(folder)).toEqual([]);
  });

  it("is examined although other settings are invalid", async () => {
    const DATABASE_URL = await createDatabase();
    await withClient(DATABASE_URL, (client) =>
      migrate(client, [...readMigrations(), { name: "9", sql: "SELECT" }]),
    );
    expect((await problems({ DATABASE_URL, FOYER_SECRET: "" })).at(-1)).toMatch(
      /^error migrations: .*newer version/,
    );
  });

  it("says why it cannot be used, and the other checks go on", async () => {
    const url = await createDatabase();
    const changed = (change: object) => ({ DATABASE_URL: Object.assign(new URL(url), change).href });
    expect(await problems(changed({ password: "hush" }))).toEqual([
      expect.stringContaining("user or password"),
    ]);
    expect(await problems(changed({ pathname: "absent" }))).toEqual([
      expect.stringContaining("no database of"),
    ]);
    const down = await diagnose(changed({ port: await freePort() }));
    expect(down.join("\n")).toMatch(/ok google[^]*error database: .*ECONNREFUSED/);
  });
});

describe("the mail server", () => {
  it("is logged in to, and a wrong password is told from a closed port", async () => {
    const smtp = new SMTPServer({
      disabledCommands: ["STARTTLS"],
      disableReverseLookup: true,
      onAuth: ({ password }, _session, done) =>
        password === "hush" ? done(null, { user: 1 }) : done(new Error("No")),
    });
    onTestFinished(() => smtp.close());
    const port = await listenOnLoopback(smtp.server as never);
    const at = (password: string, port: number) => ({
      SMTP_URL: `smtp://postmaster:${password}@127.0.0.1:${port}`,
    });
    expect(await diagnose(at("hush", port))).toContainEqual(expect.stringMatching(/^ok smtp: .*login/));
    expect(await problems(at("hushed", port))).toEqual([
      expect.stringContaining("refuses the user or password"),
    ]);
    expect(await problems(at("hush", await freePort()))).toEqual([
      expect.stringContaining("No mail server answers"),
    ]);
  });
});
