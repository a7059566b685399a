import { expect, it } from "vitest";
import { config } from "@/lib/platform/config/config";
import { bearer, enableTwoFactor, flowsOf, OTHER_PASSWORD, PASSWORD, startAt } from "@/test/flows";
import { useHub } from "@/test/hub";
import { captureLog, dumpDatabase } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { log } from "./log";

const hub = useHub();
const { signUp, forgot, appPassword } = flowsOf(hub);

it("keeps tokens, codes, cookies, passwords and secrets out of the log and the database", async () => {
  const lines = captureLog();
  const [browser, app, email] = [hub.browser(), hub.app(), uniqueEmail()];

  const signUpToken = await signUp(browser, email);
  await browser.get(`/verify-email?token=${signUpToken}`);
  await browser.submit("/forms/confirm-sign-up", { token: signUpToken });
  const { tokens } = (await appPassword(email)).json;
  await app.get("/api/session", bearer(tokens.accessToken));
  await app.post("/api/auth/refresh", tokens);
  // A password typed into the wrong field.
  await appPassword(OTHER_PASSWORD, OTHER_PASSWORD);
  const { secret, recoveryCodes } = await enableTwoFactor(browser);
  const { challenge } = (await appPassword(email)).json.error;
  const resetToken = await forgot(email);

  const providerPage = await startAt("google", browser);
  const callback = new URL((await hub.simulated.control("authorize", { url: providerPage.href })).url);
  await hub.simulated.control("faults", { endpoint: "google-token", mode: "fail", times: 1 });
  await browser.get(callback);
  const idToken = await hub.simulated.idToken("google");
  const [header, payload] = idToken.split(".");
  await app.post("/api/auth/google/signin", { googleToken: `${header}.${payload}.AAAA` });

  const secrets = [
    ...[PASSWORD, OTHER_PASSWORD, signUpToken, resetToken, tokens.accessToken, tokens.refreshToken],
    ...[secret, ...recoveryCodes, challenge, payload, ...browser.cookies.values()],
    ...["code", "state"].map((name) => callback.searchParams.get(name)!.slice(-30)),
    ...[...config().FOYER_SECRET, config().GOOGLE_OAUTH_CLIENT_SECRET],
  ];
  const [logged, stored] = [lines.join(""), await dumpDatabase()];
  expect(secrets.filter((value) => logged.includes(value))).toEqual([]);
  expect(secrets.filter((value) => stored.includes(value))).toEqual([]);
  expect(stored).toContain(email);
  expect(lines.map((line) => JSON.parse(line))).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ msg: "request", path: "/auth/google/callback", status: 303 }),
      expect.objectContaining({
        code: "TOKEN_EXCHANGE_FAILED",
        reason: "/token answered 500 internal_failure",
      }),
    ]),
  );
});

it("logs an error's kind and place, but not its message or its cause's", () => {
  const lines = captureLog();
  log().error({ error: new TypeError("token hunter2", { cause: new Error("hunter2") }) }, "failed");
  expect(JSON.parse(lines[0]!).error).toMatchObject({ name: "TypeError", cause: { name: "Error" } });
  expect(lines[0]).toContain("log.test.ts");
  expect(lines[0]).not.toContain("hunter2");
});
