import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { parseSettings } from "@/lib/platform/config/config";
import { parseEnvironmentFile, readEnvironment } from "@/lib/platform/config/environment";
import { foyer, scratchFolder } from "@/test/command";
import { createDatabase } from "@/test/database";
import { formatSettings, requireValid, settingsFor } from "./init-settings";

async function init(args: string[], input?: string, cwd = scratchFolder()) {
  const file = path.join(cwd, ".env");
  return {
    ...(await foyer(["init", ...args], { cwd, input }).ended),
    cwd,
    file,
    written: readEnvironment(file, {}),
  };
}

describe("foyer init", () => {
  it("writes a private .env from flags, and says what to register", async () => {
    const { code, stdout, file, written } = await init(["--domain", "example.com", "--json"]);
    expect(code).toBe(0);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(parseSettings(written).problems).toEqual([]);
    expect(stdout).not.toContain(written.FOYER_SECRET);
    expect(JSON.parse(stdout)).toMatchObject({
      google: {
        origins: ["https://id.example.com"],
        redirectUri: "https://id.example.com/auth/google/callback",
      },
      apple: {
        domain: "id.example.com",
        returnUrl: "https://id.example.com/auth/apple/callback",
        notificationUrl: "https://id.example.com/auth/apple/notifications",
      },
    });
  });

  it("takes piped answers, and names both origins for localhost", async () => {
    const answers = "localhost\r\n\r\n1-a.apps.googleusercontent.com\r\nGOCSPX-piped\r\n";
    const { stdout, stderr, written } = await init([], answers);
    expect(written).toMatchObject({
      FOYER_ORIGIN: "http://localhost:3000",
      FOYER_COOKIE_DOMAIN: "",
      GOOGLE_OAUTH_CLIENT_SECRET: "GOCSPX-piped",
    });
    expect(stdout).toMatch(/origin +http:\/\/localhost\n.*origin +http:\/\/localhost:3000\n/);
    expect(stdout + stderr).not.toContain("GOCSPX-piped");
    expect(stdout).toContain("docs/providers.md");
  });

  it("without SMTP names a command that makes an admin with a password, as the doctor does", async () => {
    const { stdout, cwd } = await init(["--domain", "example.com"]);
    const env = { DATABASE_URL: await createDatabase() };
    const run = (line: string, input?: string) => foyer(line.split(" "), { cwd, env, input }).ended;
    const [advice, command] = /foyer (users create .*) < password\.txt/.exec(stdout)!;
    await run("users list");
    expect((await run("doctor --offline")).stdout).toContain(advice);

    await run("users create first@example.com --admin");
    expect((await run("doctor --offline")).stdout).toContain("users set-password YOUR_EMAIL < password.txt");
    await run(command!.replace("YOUR_EMAIL", "ada@example.com"), "correct horse battery\n");
    expect((await run("doctor --offline")).stdout).toMatch(/ok +admin/);
  });

  it("never writes over an existing .env", async () => {
    const cwd = scratchFolder();
    writeFileSync(path.join(cwd, ".env"), "FOYER_SECRET=precious");
    const { code, file } = await init(["--domain", "example.com"], "", cwd);
    expect([code, readFileSync(file, "utf8")]).toEqual([1, "FOYER_SECRET=precious"]);
  });

  it("writes nothing when it is given no answer", async () => {
    const { code, stderr, cwd } = await init([], "");
    expect(stderr).toContain("--domain");
    expect([code, readdirSync(cwd)]).toEqual([1, []]);
  });
});

describe("the settings for a new hub", () => {
  it.each([
    [{ domain: "https://Example.com/" }, "https://id.example.com", "example.com"],
    [{ domain: "bücher.de" }, "https://id.xn--bcher-kva.de", "xn--bcher-kva.de"],
    [{ domain: "localhost", port: "4000" }, "http://localhost:4000", undefined],
    [
      { origin: "https://login.corp.example.co.uk" },
      "https://login.corp.example.co.uk",
      "corp.example.co.uk",
    ],
    [{ origin: "https://example.co.uk" }, "https://example.co.uk", "example.co.uk"],
  ])("follow from %j", (answers, FOYER_ORIGIN, FOYER_COOKIE_DOMAIN) => {
    expect(settingsFor(answers)).toMatchObject({ FOYER_ORIGIN, FOYER_COOKIE_DOMAIN });
    expect(() => requireValid(settingsFor(answers))).not.toThrow();
  });

  it.each([
    [{ domain: "co.uk" }, "public suffix"],
    [{ origin: "http://id.example.com" }, "must use https"],
    [{ origin: "https://id.example.com/" }, "trailing slash"],
    [{ domain: "example.com", origin: "https://id.example.org" }, "contains the hub's host"],
    [{ domain: "example.com", googleClientId: "AIzaSyExample" }, "API key"],
    [{ domain: "example.com", smtpUrl: "smtp://me:12/34@mail.example.com" }, "Percent-encode"],
    [{ domain: "example.com", smtpUrl: "smtp://me:12#34@mail.example.com" }, "Percent-encode"],
    [{ domain: "example.com", smtpUrl: "smtp://me:a#b@mail.example.com" }, "SMTP_URL must be a URL"],
    [{ domain: "example.com", appleKeyFile: "missing.p8" }, "cannot be read"],
  ])("are refused for %j", (answers, message) => {
    expect(() => requireValid(settingsFor(answers))).toThrow(message);
  });

  it.each([
    ["smtp://me:p%40ss@mail.example.com:587", "?requireTLS=true"],
    ["smtp://me:pass@mail.example.com?name=a.example.com", "&requireTLS=true"],
    ["smtp://me:pass@mail.example.com?requireTLS=false", ""],
    ["smtps://me:pass@mail.example.com", ""],
    ["smtp://127.0.0.1:25", ""],
  ])("require TLS for a password in %s, unless it says otherwise", (smtpUrl, added) => {
    const text = formatSettings(settingsFor({ domain: "example.com", smtpUrl }));
    expect(parseEnvironmentFile(Buffer.from(text)).SMTP_URL).toBe(smtpUrl + added);
  });

  it("have a fresh secret each time", () => {
    expect(settingsFor({ domain: "a.test" }).FOYER_SECRET).not.toBe(
      settingsFor({ domain: "a.test" }).FOYER_SECRET,
    );
  });

  it.each([`Ada's #1 "shop"`, "a\\nb $HOME", "“Café”"])("read back the name %s unchanged", (name) => {
    const text = formatSettings(settingsFor({ domain: "example.com", name }));
    expect(parseEnvironmentFile(Buffer.from(text)).FOYER_NAME).toBe(name);
  });

  it("let no value add a line", () => {
    expect(() => formatSettings({ FOYER_NAME: "x\nFOYER_SECRET=y" })).toThrow("control character");
  });
});
