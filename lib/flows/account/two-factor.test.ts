import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { readBrowser } from "@/lib/platform/http/client";
import type { Client } from "@/test/client";
import {
  enableTwoFactor,
  expireAttempt,
  flowsOf,
  queryOf,
  RETURN_TO,
  submitPassword,
  times,
  totpCode,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { dumpDatabase } from "@/test/records";
import { codesToShow, pendingTwoFactor } from "./two-factor";

const hub = useHub();
const { fromApp, withPassword } = flowsOf(hub);

const signIn = (email: string) => fromApp("google", "signin", { email });
const challengeFor = async (email: string): Promise<string> => (await signIn(email)).json.error.challenge;
const answer = (challenge: string, code: string) => hub.app().post("/api/auth/totp", { challenge, code });
const tryCode = async (email: string, code: string) => (await answer(await challengeFor(email), code)).error;
// Far outside the steps that count.
const wrongCode = (secret: string) => totpCode(secret, 100);

async function protectedAccount() {
  const browser = await hub.signedIn();
  return { browser, email: browser.user.email as string, ...(await enableTwoFactor(browser)) };
}

async function shownCodes(browser: Client, cookie = browser.cookieHeader) {
  const { session } = (await browser.get("/api/session")).json;
  return codesToShow(session.id, readBrowser(new Headers({ cookie })));
}

describe("setting up", () => {
  it("needs no password, and is on only once a code confirms it", async () => {
    const browser = await hub.signedIn();
    const { email } = browser.user;
    await browser.submit("/forms/account/begin-two-factor");
    const { secret, uri, qrCodeUrl } = (await pendingTwoFactor(browser.user))!;
    expect([uri, qrCodeUrl]).toEqual([
      expect.stringContaining(secret),
      expect.stringMatching(/^data:image\/svg/),
    ]);
    const confirm = (code: string) => browser.submit("/forms/account/confirm-two-factor", { code });
    expect((await confirm(wrongCode(secret))).error).toBe("INVALID_CODE");
    expect((await signIn(email)).status).toBe(200);

    const code = totpCode(secret);
    expect((await confirm(code)).error).toBeUndefined();
    await hub.simulated.waitForMail(email, /^Two-factor is on/);
    expect(await tryCode(email, code)).toBe("INVALID_CODE");
    expect(await dumpDatabase()).not.toContain(secret);

    const codes = (await shownCodes(browser))!;
    expect(new Set(codes).size).toBe(10);
    expect(await tryCode(email, codes[0]!)).toBeUndefined();
    expect(await shownCodes(await hub.signedIn(), browser.cookieHeader)).toBeUndefined();
    await browser.submit("/forms/account/hide-recovery-codes");
    expect(await shownCodes(browser)).toBeUndefined();
  });

  it("neither shows nor replaces a secret that is on", async () => {
    const { browser, email, secret } = await protectedAccount();
    await browser.submit("/forms/account/begin-two-factor");
    expect(await pendingTwoFactor(browser.user)).toBeUndefined();
    expect(await tryCode(email, totpCode(secret))).toBeUndefined();
  });

  it("is undone with its recovery codes, and announced", async () => {
    const { browser, email } = await protectedAccount();
    await browser.submit("/forms/account/disable-two-factor");
    expect((await signIn(email)).status).toBe(200);
    expect(await db().recoveryCode.count({ where: { userId: browser.user.id } })).toBe(0);
    await hub.simulated.waitForMail(email, /^Two-factor is off/);
  });
});

describe("a code", () => {
  it.each(["authenticator", "recovery"])(
    "of the %s kind is good for one of four simultaneous sign-ins",
    async (kind) => {
      const { email, secret, recoveryCodes } = await protectedAccount();
      const challenges = await times(4, () => challengeFor(email));
      const code = kind === "recovery" ? recoveryCodes[0]! : totpCode(secret);
      const replies = await Promise.all(challenges.map((challenge) => answer(challenge, code)));
      expect(replies.map(({ error }) => error).sort()).toEqual([...Array(3).fill("INVALID_CODE"), undefined]);
    },
  );

  it("may be typed with a space, and rules out the ones before it", async () => {
    const { email, secret } = await protectedAccount();
    const [earlier, later] = [totpCode(secret), totpCode(secret, 1)];
    expect(await tryCode(email, `${later.slice(0, 3)} ${later.slice(3)}`)).toBeUndefined();
    expect(await tryCode(email, earlier)).toBe("INVALID_CODE");
  });

  it("for recovery works in any case, for its own account, until new ones are made, and is announced", async () => {
    const [{ browser, email, recoveryCodes }, other] = [await protectedAccount(), await protectedAccount()];
    expect(await tryCode(email, other.recoveryCodes[0]!)).toBe("INVALID_CODE");
    expect(await tryCode(email, recoveryCodes[0]!.toLowerCase().replaceAll("-", ""))).toBeUndefined();
    expect((await hub.simulated.waitForMail(email, /^A recovery code/)).text).toContain("Codes left: 9.");

    await browser.submit("/forms/account/renew-recovery-codes");
    await hub.simulated.waitForMail(email, /^New recovery codes/);
    expect(await tryCode(email, recoveryCodes[1]!)).toBe("INVALID_CODE");
    expect(await tryCode(email, (await shownCodes(browser))![0]!)).toBeUndefined();
  });

  it("can be guessed five times for an account, whatever the address and challenge", async () => {
    const { email, secret } = await protectedAccount();
    const errors = await times(8, () => tryCode(email, wrongCode(secret)));
    expect(errors.sort()).toEqual([...Array(5).fill("INVALID_CODE"), ...Array(3).fill("RATE_LIMITED")]);
    expect(await tryCode(email, totpCode(secret))).toBe("RATE_LIMITED");
  });

  it("for recovery still lets the owner in after someone else has used up the guesses", async () => {
    const { email, secret, recoveryCodes } = await protectedAccount();
    await times(6, () => tryCode(email, wrongCode(secret)));
    expect(await tryCode(email, totpCode(secret).split("").join("--"))).toBe("RATE_LIMITED");
    expect(await tryCode(email, recoveryCodes[0]!)).toBeUndefined();
  });
});

describe("a challenge", () => {
  it("outlasts a wrong code, but not a right one or its time", async () => {
    const { email, secret, recoveryCodes } = await protectedAccount();
    const [challenge, late] = [await challengeFor(email), await challengeFor(email)];
    await expireAttempt(late);
    expect((await answer(challenge, wrongCode(secret))).error).toBe("INVALID_CODE");
    expect((await answer(challenge, totpCode(secret))).status).toBe(200);
    for (const spent of [challenge, late])
      expect((await answer(spent, recoveryCodes[0]!)).error).toBe("INVALID_STATE");
  });

  it("of a browser is good in that browser only, and keeps the return URL after a wrong code", async () => {
    const [owner, browser] = [await withPassword(), hub.browser()];
    const { secret } = await enableTwoFactor(owner);
    const gate = queryOf(await submitPassword(browser, owner.user.email));
    const submit = (from: Client, code: string) => from.submit("/forms/two-factor", { ...gate, code });
    expect((await submit(owner, totpCode(secret))).error).toBe("INVALID_STATE");
    expect((await answer(gate.attempt!, totpCode(secret))).error).toBe("INVALID_STATE");
    expect(queryOf(await submit(browser, wrongCode(secret)))).toEqual({ ...gate, error: "invalid_code" });
    expect((await submit(browser, totpCode(secret))).headers.location).toBe(RETURN_TO);
  });
});
