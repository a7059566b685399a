import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { config } from "@/lib/platform/config/config";
import { db } from "@/lib/platform/db/client";
import { openDatabase } from "@/lib/platform/db/open";
import { freePort } from "@/lib/platform/process/listen";
import { createDatabase } from "@/test/database";
import { queued, queueWelcome, untilOutboxIsEmpty } from "@/test/outbox";
import { captureLog } from "@/test/records";
import { configure } from "@/test/settings";
import { startSmtp } from "@/test/smtp";
import { startServices } from "./services";

it("says at start-up what is off, and why", async () => {
  configure({ DATABASE_URL: await createDatabase(), APPLE_ENABLED: "false" });
  const lines = captureLog();
  await (await startServices()).stop();
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    {
      level: "warn",
      msg: expect.stringMatching(/^SMTP_URL is not set, so password sign-up, password reset/),
    },
    { level: "warn", msg: "the Google button is disabled", missing: ["GOOGLE_OAUTH_CLIENT_ID"] },
  ]);
});

describe("with mail under way", () => {
  const ADA = "ada@example.org";

  async function startSending(SMTP_URL: string) {
    const settings = { SMTP_URL, MAIL_FROM: "id@example.com", FOYER_LOG_LEVEL: "silent" };
    configure({ ...settings, DATABASE_URL: await createDatabase() });
    const services = await startServices();
    await queueWelcome(ADA);
    return services;
  }

  async function leftInOutbox() {
    const close = await openDatabase();
    return db().mail.findMany().finally(close);
  }

  it("stops once the server has answered a mail that it already has", async () => {
    const smtp = await startSmtp({ beforeAccepting: () => sleep(1500) });
    const services = await startSending(smtp.url);
    await expect.poll(() => smtp.messages.length).toBe(1);
    await services.stop();
    expect(await leftInOutbox()).toEqual([]);
  });

  it.each(["onConnect", "onData"])("stops although the server hangs %s, and frees the mail", async (hook) => {
    let isHanging = false;
    const smtp = await startSmtp({ [hook]: () => (isHanging = true) });
    const services = await startSending(smtp.url);
    await expect.poll(() => isHanging).toBe(true);
    await services.stop();
    const [mail] = await leftInOutbox();
    expect(Number(mail?.nextTryAt ?? Infinity)).toBeLessThanOrEqual(Date.now());
  });

  it("tries a refused login again at the next start, and warns there of a URL that needs no TLS", async () => {
    const smtp = await startSmtp({ password: "hush" });
    smtp.password = "locked";
    const first = await startSending(smtp.url);
    await expect.poll(async () => (await queued(ADA))?.lastError).toContain("EAUTH 535");
    await first.stop();

    smtp.password = "hush";
    const lines = captureLog();
    config().FOYER_LOG_LEVEL = "warn";
    const second = await startServices();
    await untilOutboxIsEmpty(30_000);
    await second.stop();
    expect(lines).toContainEqual(expect.stringContaining("SMTP_URL does not require TLS"));
  });
});

it("stops at a database that it cannot reach, naming the setting but not its password", async () => {
  configure({
    DATABASE_URL: `postgres://foyer:hunter2@127.0.0.1:${await freePort()}/foyer`,
    FOYER_LOG_LEVEL: "silent",
  });
  await expect(startServices()).rejects.toThrow(/^DATABASE_URL does not lead to a database(?!.*hunter2)/);
});
