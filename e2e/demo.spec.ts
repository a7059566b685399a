import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { SIMULATED_CREDENTIALS } from "@/demo/settings";
import { freePort, listen } from "@/lib/platform/process/listen";
import { Demo, launchDemo } from "./support/demo";
import { expect, test } from "./support/fixtures";
import { freePorts, temporaryFolder } from "./support/program";
import {
  acceptTerms,
  chooseAccount,
  expectSignedIn,
  field,
  heading,
  PASSWORD,
  pressGoogleButton,
  submit,
  withReturnTo,
} from "./support/steps";

/** A demo as a newcomer runs it: with no DATABASE_URL, so with a PostgreSQL of its own. */
async function bareDemo() {
  const [port, dataDir] = [await freePorts(), temporaryFolder()];
  const lockFile = path.join(dataDir, "postgres/18/postmaster.pid");
  return {
    demo: new Demo(port, ""),
    dataDir,
    lockFile,
    settings: { PORT: String(port), FOYER_DATA_DIR: dataDir },
  };
}

test("stops every process on Ctrl-C, and keeps people signed in across a restart and a kill -9", async ({
  page,
  email,
  stopLater,
}) => {
  test.slow();
  const { demo, lockFile, settings } = await bareDemo();
  const start = () => stopLater(launchDemo(settings)).printed(/^Ready/m);
  const expectStillSignedIn = async () => {
    await page.goto(demo.site("shop"));
    await expectSignedIn(page, email);
  };

  const first = await start();
  expect(first.output).toContain(demo.site("studio", "/compose?draft=42"));
  await page.goto(withReturnTo(`${demo.hub}/login`, "/account"));
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await demo.waitForMail(email, /^Welcome/);
  const postgresPort = Number(readFileSync(lockFile, "utf8").split("\n")[3]);
  expect((await first.stop("SIGINT")).code).toBe(0);
  await expect.poll(() => existsSync(lockFile)).toBe(false);
  for (const port of [demo.hubPort, demo.hubPort + 1, demo.hubPort + 2, postgresPort]) await freePort(port);

  const second = await start();
  await expectStillSignedIn();
  expect(await demo.mail(email)).not.toEqual([]);
  await second.stop("SIGKILL");

  const third = await start();
  await expectStillSignedIn();
  // The demo's own process alone: the hub must notice, and take PostgreSQL with it.
  process.kill(third.pid, "SIGKILL");
  await third.ended;
  await expect.poll(() => existsSync(lockFile)).toBe(false);
});

test("names a taken port and the fix", async ({ stopLater }) => {
  const { demo, settings } = await bareDemo();
  const squatter = createServer();
  await listen(squatter, demo.hubPort + 1, "127.0.0.1");
  const program = stopLater(launchDemo(settings));
  expect((await program.ended.finally(() => squatter.close())).code).toBe(1);
  expect(program.output.trim()).toBe(
    `Port ${demo.hubPort + 1} is already in use. Stop what uses it, or set PORT to another number.`,
  );
});

test("names a bad setting and the fix", async ({ stopLater }) => {
  const program = stopLater(launchDemo({ ...(await bareDemo()).settings, FOYER_LINK_POLICY: "always" }));
  expect((await program.ended).code).toBe(1);
  expect(program.output.trim()).toBe(
    "Foyer cannot start with these settings:\n  FOYER_LINK_POLICY must be verified or authoritative.",
  );
});

test("logs no token, code, cookie or secret", async ({ page, context, email, stopLater }) => {
  const { demo, dataDir, settings } = await bareDemo();
  const program = await stopLater(launchDemo({ ...settings, FOYER_LOG_LEVEL: "debug" })).printed(/^Ready/m);
  const seen = new Map<string, string[]>();
  const note = (kind: string, value: string) => seen.set(kind, [...(seen.get(kind) ?? []), value]);
  context.on("request", (request) => {
    const body = request.method() === "POST" ? request.postDataJSON() : {};
    const fields = { ...Object.fromEntries(new URL(request.url()).searchParams), ...body };
    for (const kind of ["credential", "nonce", "state", "code", "token", "attempt", "password"])
      if (fields[kind]) note(kind, fields[kind]);
  });
  const noteCookies = async () => {
    for (const { name, value } of await context.cookies())
      if (/foyer-(session|hub|browser)/.test(name)) note("cookie", value);
  };

  await page.goto(`${demo.hub}/login`);
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  for (const provider of ["google", "apple"]) {
    await noteCookies();
    await page.goto(`${demo.hub}/auth/${provider}/start`);
    await chooseAccount(page, email);
    await expect(heading(page)).toHaveText("You are signed in");
  }
  await demo.api("/api/auth/password/forgot", { email });
  await page.goto((await demo.waitForMail(email, /^Add a password/)).link.href);
  await field(page, "New password").fill(PASSWORD);
  await submit(page, "Save password");
  await noteCookies();
  await program.stop();

  expect(seen.size).toBe(8);
  expect(program.output).toContain('"path":"/auth/google/callback"');
  const { secret, appleKey } = JSON.parse(readFileSync(path.join(dataDir, "demo-secrets.json"), "utf8"));
  const databasePassword = readFileSync(path.join(dataDir, "postgres/18/foyer-password"), "utf8");
  const secrets = [
    secret,
    appleKey.split("\n")[1],
    databasePassword,
    SIMULATED_CREDENTIALS.GOOGLE_OAUTH_CLIENT_SECRET,
  ];
  for (const value of [...seen.values(), secrets].flat()) expect(program.output).not.toContain(value);
});
