import { expect, it } from "vitest";
import { freePort } from "@/lib/process/listen";
import { createDatabase } from "@/test/database";
import { captureLog } from "@/test/records";
import { configure } from "@/test/settings";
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

it("stops at a database that it cannot reach, naming the setting but not its password", async () => {
  configure({
    DATABASE_URL: `postgres://foyer:hunter2@127.0.0.1:${await freePort()}/foyer`,
    FOYER_LOG_LEVEL: "silent",
  });
  await expect(startServices()).rejects.toThrow(/^DATABASE_URL does not lead to a database(?!.*hunter2)/);
});
