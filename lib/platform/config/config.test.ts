import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { configure, MINIMAL_SETTINGS } from "@/test/settings";
import { loadConfig, parseSettings } from "./config";
import { readEnvironment, type Environment } from "./environment";
import { SECRET_SETTINGS } from "./settings";

const folder = mkdtempSync(path.join(tmpdir(), "foyer-settings-"));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function fileWith(content: string | Buffer) {
  const file = path.join(folder, String(files++));
  writeFileSync(file, content);
  return file;
}

const problemsWith = (changes: Environment) => parseSettings({ ...MINIMAL_SETTINGS, ...changes }).problems;
const blamed = (changes: Environment) => problemsWith(changes).map(({ setting }) => setting);
const ecKey = (namedCurve: string) =>
  generateKeyPairSync("ec", { namedCurve }).privateKey.export({ type: "pkcs8", format: "pem" }).toString();

describe("a bad setting", () => {
  it.each([
    ["FOYER_ORIGIN", "hub.example.com", /URL such as/],
    ["FOYER_ORIGIN", "https://id.example.com/", /trailing slash/],
    ["FOYER_ORIGIN", "https://me:hunter2@id.example.com", /host alone/],
    ["FOYER_ORIGIN", "http://id.example.com", /https/],
    ["FOYER_COOKIE_DOMAIN", "example.org", /contains the hub/],
    ["FOYER_COOKIE_DOMAIN", "https://example.com", /bare domain/],
    ["FOYER_SECRET", "hunter2", /openssl rand/],
    ["FOYER_SECRET", `${"x".repeat(32)},hunter2`, /each entry/],
    ["DATABASE_URL", "mysql://root:hunter2@db/foyer", /postgres:\/\//],
    ["FOYER_DATABASE_CONNECTIONS", "many", /whole number/],
    ["PORT", "70000", /1 to 65535/],
    ["FOYER_TRUSTED_PROXIES", "10.0.0.0/99", /addresses or ranges/],
    ["FOYER_LOG_LEVEL", "loud", /debug, info/],
    ["FOYER_SIMULATOR_URL", "http://accounts.localhost:3002", /\.localhost or \.test/],
    ["FOYER_ACCENT_COLOR", "red;}", /colour such as/],
    ["GOOGLE_OAUTH_ENABLED", "perhaps", /true or false/],
    ["APPLE_TEAM_ID", "my-team", /10 capitals/],
    ["APPLE_PRIVATE_KEY", "hunter2", /\.p8/],
    ["SMTP_URL", "me:hunter2@mail", /smtps:\/\//],
    ["MAIL_FROM", "a@example.com\nBcc: b@example.com", /look like/],
    ["FOYER_TERMS_URL", "javascript:alert(1)", /URL such as/],
    ["FOYER_SIGNUP_ROLES", "big spender", /single words/],
    ["FOYER_ROLE_LANDING_URL", "https://elsewhere.org/{role}", /sibling/],
    ["FOYER_LINK_POLICY", "always", /verified or authoritative/],
    ["FOYER_PASSWORD_MIN_LENGTH", "3", /8 to 64/],
    ["FOYER_SESSION_IDLE", "7200", /unit/],
  ])("%s=%j is named with its fix, and its value is not printed", (setting, value, fix) => {
    const problems = problemsWith({ [setting]: value });
    expect(problems).toEqual([{ setting, fix: expect.stringMatching(fix) }]);
    expect(problems[0]!.fix).not.toContain(value);
    expect(problems[0]!.fix).not.toContain("hunter2");
  });

  it("stops start-up with a line for each problem", () => {
    expect(() => loadConfig({ PORT: "x" })).toThrow(
      /\n {2}FOYER_ORIGIN is missing.*\n {2}FOYER_SECRET is missing.*\n {2}PORT must/,
    );
  });

  it.each([
    ["https://id.example.com", "com"],
    ["https://id.example.co.uk", "co.uk"],
    ["https://foyer.github.io", "github.io"],
    ["http://id.localhost", "localhost"],
    ["https://192.0.2.1", "192.0.2.1"],
    ["https://id.example.com", "ample.com"],
  ])("on %s is the cookie domain %s", (FOYER_ORIGIN, FOYER_COOKIE_DOMAIN) => {
    expect(blamed({ FOYER_ORIGIN, FOYER_COOKIE_DOMAIN })).toEqual(["FOYER_COOKIE_DOMAIN"]);
  });

  it("is SMTP without a sender, or an Apple key on another curve", () => {
    expect(blamed({ SMTP_URL: "smtp://localhost" })).toEqual(["MAIL_FROM"]);
    expect(blamed({ APPLE_PRIVATE_KEY: ecKey("P-384") })).toEqual(["APPLE_PRIVATE_KEY"]);
  });
});

it.each([
  ["https://id.example.test", []],
  ["http://id.foyer.localhost:3000", []],
  ["https://id.test.example.com", ["FOYER_SIMULATOR_URL"]],
  ["https://id.contest", ["FOYER_SIMULATOR_URL"]],
])("allows the simulator only on a host that cannot be real: %s", (FOYER_ORIGIN, expected) => {
  const simulated = { FOYER_ORIGIN, FOYER_COOKIE_DOMAIN: "", FOYER_SIMULATOR_URL: "http://localhost:3002" };
  expect(blamed(simulated)).toEqual(expected);
});

it("has safe defaults, and takes an empty value as unset", () => {
  expect(configure({ GOOGLE_OAUTH_CLIENT_ID: " ", PORT: "" })).toMatchObject({
    PORT: 3000,
    HOST: "127.0.0.1",
    GOOGLE_OAUTH_CLIENT_ID: undefined,
    FOYER_TRUSTED_PROXIES: [],
    FOYER_LINK_POLICY: "verified",
    FOYER_SESSION_BIND_USER_AGENT: false,
    FOYER_SESSION_BIND_ADDRESS: false,
  });
});

it("takes a cookie domain with a leading dot, and an Apple key on one line", () => {
  const APPLE_PRIVATE_KEY = ecKey("P-256").replaceAll("\n", "\\n");
  const settings = configure({ FOYER_COOKIE_DOMAIN: ".Example.com", APPLE_PRIVATE_KEY });
  expect([settings.FOYER_COOKIE_DOMAIN, settings.APPLE_PRIVATE_KEY?.type]).toEqual([
    "example.com",
    "private",
  ]);
});

describe("NAME_FILE", () => {
  it("gives a secret, without the file's last line break", () => {
    const settings = configure({ GOOGLE_OAUTH_CLIENT_SECRET_FILE: fileWith("from-a-file\n") });
    expect(settings.GOOGLE_OAUTH_CLIENT_SECRET).toBe("from-a-file");
  });

  it.each(SECRET_SETTINGS)("is refused for %s when the file is missing or empty", (name) => {
    for (const file of [path.join(folder, "missing"), fileWith("\n")]) {
      expect(blamed({ [name]: "", [`${name}_FILE`]: file })).toContain(`${name}_FILE`);
    }
  });

  it("is refused together with NAME", () => {
    expect(blamed({ FOYER_SECRET_FILE: fileWith("x".repeat(32)) })).toEqual(["FOYER_SECRET_FILE"]);
  });
});

describe(".env", () => {
  it("loses to the environment", () => {
    const file = fileWith("PORT=1\nHOST=file\n");
    expect(readEnvironment(file, { PORT: "2" })).toEqual({ PORT: "2", HOST: "file" });
  });

  it("loses to the environment when one gives a secret by name and the other by file", () => {
    const secret = "s".repeat(32);
    const { FOYER_ORIGIN } = MINIMAL_SETTINGS;
    const secretIn = (dotEnv: string, environment: Environment) =>
      loadConfig(readEnvironment(fileWith(dotEnv), { FOYER_ORIGIN, ...environment })).FOYER_SECRET;
    expect(secretIn(`FOYER_SECRET=${"d".repeat(32)}`, { FOYER_SECRET_FILE: fileWith(secret) })).toEqual([
      secret,
    ]);
    expect(secretIn("FOYER_SECRET_FILE=/missing", { FOYER_SECRET: secret })).toEqual([secret]);
  });

  it("may be absent, or saved as Windows saves it", () => {
    expect(readEnvironment(path.join(folder, "missing"), { PORT: "2" })).toEqual({ PORT: "2" });
    for (const encoding of ["utf8", "utf16le"] as const) {
      expect(readEnvironment(fileWith(Buffer.from("\ufeffPORT=1\r\n", encoding)), {})).toEqual({ PORT: "1" });
    }
  });
});
