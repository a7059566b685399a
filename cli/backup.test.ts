import { existsSync } from "node:fs";
import path from "node:path";
import { TOTP } from "otpauth";
import { expect, it } from "vitest";
import type { Environment } from "@/lib/platform/config/environment";
import { seal } from "@/lib/platform/crypto/seal";
import { db } from "@/lib/platform/db/client";
import { hashPassword } from "@/lib/domain/methods/password/hashing";
import { newTotpSecret } from "@/lib/domain/methods/totp/codes";
import { freePort } from "@/lib/platform/process/listen";
import { Client } from "@/test/client";
import { foyer, READY, scratchFolder } from "@/test/command";
import { createDatabase } from "@/test/database";
import { HUB, useHub } from "@/test/hub";

const hub = useHub();
const password = "a long walk by the sea";

async function personWithTwoFactor() {
  const browser = await hub.signedIn();
  const secret = newTotpSecret();
  const totp = { create: { sealedSecret: await seal("totp-secret", secret), confirmedAt: new Date() } };
  await db().user.update({
    where: { id: browser.user.id },
    data: { passwordHash: await hashPassword(password), totp },
  });
  return { browser, secret };
}

async function expectToGetIn(
  { browser, secret }: Awaited<ReturnType<typeof personWithTwoFactor>>,
  port: number,
) {
  browser.port = port;
  expect((await browser.get("/api/session")).json.user.id).toBe(browser.user.id);
  const app = new Client(port, HUB, "app");
  const { challenge } = (await app.post("/api/auth/password/signin", { login: browser.user.email, password }))
    .json.error;
  const signedIn = await app.post("/api/auth/totp", { challenge, code: new TOTP({ secret }).generate() });
  expect(signedIn.json.user.id).toBe(browser.user.id);
}

it("keeps sessions, passwords and two-factor from an external database to the embedded one and back", async () => {
  const cwd = scratchFolder();
  const people = [await personWithTwoFactor(), await personWithTwoFactor()] as const;
  const run = async (args: string[], env: Environment) =>
    expect(await foyer(args, { cwd, env }).ended).toMatchObject({ code: 0, stderr: "" });
  const start = async (settings: Environment) => {
    const port = await freePort();
    await foyer(["start"], {
      cwd,
      env: { ...settings, PORT: String(port), FOYER_LOG_LEVEL: "info" },
    }).printed(READY);
    return port;
  };

  await run(["backup", "external.backup"], hub.environment);
  const embedded = { ...hub.environment, DATABASE_URL: "", FOYER_DATA_DIR: "data" };
  await run(["restore", "external.backup"], embedded);
  await expectToGetIn(people[0], await start(embedded));

  await run(["backup", "embedded.backup"], embedded);
  const external = { ...hub.environment, DATABASE_URL: await createDatabase() };
  await run(["restore", "embedded.backup"], external);
  await expectToGetIn(people[1], await start(external));
}, 240_000);

it("makes no database in order to back it up, or to restore a missing file", async () => {
  const cwd = scratchFolder();
  const env = { ...hub.environment, DATABASE_URL: "", FOYER_DATA_DIR: "data" };
  expect((await foyer(["backup", "x"], { cwd, env }).ended).stderr).toContain("data holds no database");
  expect(await foyer(["restore", "x"], { cwd, env }).ended).toMatchObject({
    code: 1,
    stderr: "x cannot be read (ENOENT).\n",
  });
  expect(existsSync(path.join(cwd, "data"))).toBe(false);
});
