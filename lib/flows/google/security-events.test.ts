import { randomUUID } from "node:crypto";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { describeEvent } from "@/lib/domain/audit/describe";
import { findReturning } from "@/lib/flows/sign-in/returning";
import { googleProof } from "@/lib/domain/providers/google/id-token";
import { db } from "@/lib/platform/db/client";
import { translator } from "@/lib/platform/i18n/translate";
import {
  createUser,
  enableTwoFactor,
  flowsOf,
  OTHER_PASSWORD,
  submitPassword,
  times,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { addSite } from "@/test/site-api";

const hub = useHub({ FOYER_TRUSTED_PROXIES: "127.0.0.0/8", FOYER_ADDRESS_LIMIT_FACTOR: "100" });
const { fromApp, forgot } = flowsOf(hub);

const secondsAgo = (seconds: number) => Math.floor(Date.now() / 1000) - seconds;
const issued = (seconds: number) => ({ claims: { iat: secondsAgo(seconds) } });
const post = (body: string) =>
  hub.app().send("/auth/google/events", {
    method: "POST",
    body,
    headers: { "content-type": "application/secevent+jwt" },
  });
const signed = async (type: string, sub?: string, more = {}) =>
  (await hub.simulated.googleEvent(type, sub, { ...more, deliver: false })).token;
const send = async (type: string, sub?: string, more = {}) =>
  (await hub.simulated.googleEvent(type, sub, more)).status;

/** Someone with a password, who is signed in with Google. */
async function person() {
  const { id, email } = await createUser();
  const claims = { sub: randomUUID(), email };
  const logged = () =>
    db().auditEvent.findMany({ where: { userId: id, actor: "Google" }, orderBy: { id: "asc" } });
  const signIn = (more = {}) => fromApp("google", "signin", { ...claims, ...more });
  return { id, ...claims, claims, browser: await hub.signedIn(claims), logged, signIn };
}

async function breakOnce(endpoint: string) {
  await hub.simulated.control("faults", { endpoint, mode: "fail", times: 1 });
}

it.each(["google-risc-configuration", "google-keys"])(
  "answers 503 while %s fails, and acts on the retry",
  async (endpoint) => {
    const { sub, browser } = await person();
    const token = await signed("sessions-revoked", sub);
    // Past what the hub has cached.
    const later = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 2 * 3600_000);
    onTestFinished(() => later.mockRestore());
    await breakOnce(endpoint);
    expect((await post(token)).status).toBe(503);
    later.mockRestore();
    expect((await post(token)).status).toBe(202);
    expect(await whoIs(browser)).toBeUndefined();
  },
);

it("shuts out a hijacker who has unlinked Google, but gives a former holder no say", async () => {
  const { id, sub, browser, logged } = await person();
  const identity = await db().identity.findFirstOrThrow({ where: { userId: id } });
  await browser.submit("/forms/account/unlink", { id: identity.id });
  await send("sessions-revoked", sub);
  expect(await whoIs(browser)).toBe(id);
  await send("account-disabled", sub, { reason: "hijacking" });
  expect([await whoIs(browser), await logged()]).toMatchObject([
    undefined,
    [{ type: "provider-reported-hijacking" }],
  ]);
});

describe.each([
  ["sessions-revoked", undefined, "provider-ended-sessions"],
  ["tokens-revoked", undefined, "provider-ended-sessions"],
  ["account-disabled", "hijacking", "provider-reported-hijacking"],
])("%s (%s)", (event, reason, type) => {
  it("has ended every way of being signed in when it is answered, for that person alone", async () => {
    const { id, sub, email, browser, logged, signIn } = await person();
    const [site, bystander, byPassword] = [await addSite(hub), await hub.signedIn(), hub.browser()];
    await submitPassword(byPassword, email);
    const siteToken = await site.tokenFor(browser);
    const { accessToken, refreshToken } = (await signIn()).json.tokens;
    const forwarded = { headers: { "x-forwarded-host": site.sibling, "x-forwarded-uri": "/" } };
    const seenAs = async () => [
      (await browser.get(`/api/session?site=${site.sibling}`)).json.user?.id,
      (await browser.get("/api/verify", forwarded)).headers["remote-user"],
      await whoIs(byPassword),
      await whoIs(hub.app(), siteToken),
      await whoIs(hub.app(), accessToken),
    ];
    expect(await seenAs()).toEqual(Array(5).fill(id));

    expect(await send(event, sub, { reason })).toBe(202);
    expect(await seenAs()).toEqual(Array(5).fill(undefined));
    expect((await hub.app().post("/api/auth/refresh", { refreshToken })).status).toBe(401);
    expect(await whoIs(bystander)).toBe(bystander.user.id);
    const entries = await logged();
    expect(entries).toMatchObject([{ type, detail: { provider: "google", event } }]);
    expect(describeEvent(entries[0]!, translator("en"))).toMatch(/^Signed out everywhere.* · Google$/);
    expect((await signIn()).status).toBe(200);
  });
});

describe("ending sessions", () => {
  it("also ends waiting sign-ins and mailed links", async () => {
    const { id: userId, sub, email, browser } = await person();
    await enableTwoFactor(browser);
    await submitPassword(hub.browser(), email);
    await forgot(email);
    const waiting = () =>
      Promise.all([db().attempt.count({ where: { userId } }), db().mailLink.count({ where: { userId } })]);
    expect(await waiting()).toEqual([1, 1]);
    await send("sessions-revoked", sub);
    expect(await waiting()).toEqual([0, 0]);
  });

  it("refuses ID tokens from before the newest event, in whichever order events come", async () => {
    const { sub, signIn } = await person();
    expect((await signIn(issued(60).claims)).status).toBe(200);
    await send("tokens-revoked", sub, issued(30));
    await send("tokens-revoked", sub, issued(90));
    expect((await signIn(issued(60).claims)).error).toBe("UNAUTHENTICATED");
    expect((await signIn(issued(10).claims)).status).toBe(200);
  });

  it("locks nobody out by an event dated in the future", async () => {
    const { sub, signIn } = await person();
    await send("sessions-revoked", sub, issued(-3600));
    expect((await signIn(issued(-2).claims)).status).toBe(200);
  });

  it.each(["sessions-revoked", "account-disabled"])(
    "%s stops a returning sign-in that has read the account already",
    async (event) => {
      const { id, sub, claims } = await person();
      const proof = googleProof({ ...claims, email_verified: true, iat: secondsAgo(60) } as never);
      const { ifUnchanged } = (await findReturning(proof))!;
      expect(await db().$queryRaw(ifUnchanged)).toEqual([{ id }]);
      await send(event, sub);
      expect(await db().$queryRaw(ifUnchanged)).toEqual([]);
      expect(await findReturning(proof)).toBeUndefined();
    },
  );
});

describe("a disabled account", () => {
  it("opens nothing, nor does its mailbox, until it is enabled; sessions and the password stay", async () => {
    const { id, sub, email, claims, browser, signIn, logged } = await person();
    const token = await forgot(email);
    const reset = () => hub.browser().submit("/forms/reset-password", { token, password: OTHER_PASSWORD });
    await send("account-disabled", sub);
    expect((await signIn()).error).toBe("PROVIDER_ACCOUNT_DISABLED");
    expect((await hub.simulated.pressGoogleButton(hub.browser(), claims)).error).toBe(
      "PROVIDER_ACCOUNT_DISABLED",
    );
    await reset();
    expect((await flowsOf(hub).appPassword(email)).status).toBe(200);
    expect(await whoIs(browser)).toBe(id);

    await send("account-enabled", sub);
    expect((await signIn()).status).toBe(200);
    await reset();
    expect((await flowsOf(hub).appPassword(email, OTHER_PASSWORD)).status).toBe(200);
    expect(await logged()).toMatchObject([{ type: "provider-disabled" }, { type: "provider-enabled" }]);
  });

  it.each([
    ["account-enabled", "account-disabled", undefined],
    ["account-disabled", "account-enabled", "PROVIDER_ACCOUNT_DISABLED"],
  ])("keeps to %s when an older %s comes late", async (newer, older, error) => {
    const { sub, signIn } = await person();
    await send(newer, sub, issued(10));
    await send(older, sub, issued(20));
    expect((await signIn()).error).toBe(error);
  });
});

describe("what changes nothing", () => {
  it.each([
    ["account-disabled", "bulk-account", "provider-warned"],
    ["account-credential-change-required", undefined, "provider-warned"],
    ["something-new", undefined, "provider-reported"],
  ])("%s (%s) is recorded", async (event, reason, type) => {
    const { id, sub, browser, signIn, logged } = await person();
    expect(await send(event, sub, { reason })).toBe(202);
    expect([await whoIs(browser), (await signIn()).status]).toEqual([id, 200]);
    expect(await logged()).toMatchObject([{ type }]);
  });

  it("an unknown person, or a token that the hub does not hold, is accepted", async () => {
    const aboutNobody = () => db().auditEvent.count({ where: { type: "provider-reported", userId: null } });
    const before = await aboutNobody();
    expect([await send("sessions-revoked", "nobody"), await send("token-revoked")]).toEqual([202, 202]);
    expect(await aboutNobody()).toBe(before + 2);
  });

  it("a repeat is dropped, also in a race", async () => {
    const { id, sub, claims, logged } = await person();
    const token = await signed("sessions-revoked", sub);
    expect(await times(6, async () => (await post(token)).status)).toEqual(Array(6).fill(202));
    const again = await hub.signedIn(claims);
    expect((await post(token)).status).toBe(202);
    expect(await whoIs(again)).toBe(id);
    expect(await logged()).toHaveLength(1);
  });

  it("an event too old to be known as a repeat is ignored", async () => {
    const { id, sub, browser } = await person();
    expect(await send("sessions-revoked", sub, issued(91 * 86_400))).toBe(202);
    expect(await whoIs(browser)).toBe(id);
  });
});

describe("verification", () => {
  it("refuses with 400 whatever is not Google's event for this hub", async () => {
    const { id, sub, claims, browser, logged } = await person();
    const event = (more = {}) => signed("sessions-revoked", sub, more);
    const [header, payload] = (await event()).split(".");
    const bodies = [
      "",
      "{}",
      `${Buffer.from('{"alg":"none"}').toString("base64url")}.${payload}.`,
      `${header}.${payload}.${(await event()).split(".")[2]}`,
      await hub.simulated.idToken("google", { ...claims, jti: "1" }),
      await event({ key: "unknown" }),
      await event({ claims: { iss: "https://accounts.example.test" } }),
      await event({ claims: { aud: "other.apps.googleusercontent.com" } }),
      await event({ claims: { jti: null } }),
      await event({ claims: { events: {} } }),
    ];
    for (const body of bodies)
      expect(await post(body)).toMatchObject({ status: 400, error: "INVALID_SECURITY_EVENT" });
    expect((await post("a".repeat(70_000))).status).toBe(413);
    expect([await whoIs(browser), await logged()]).toEqual([id, []]);
  });

  it.each([
    { iss: "https://accounts.google.com/" },
    { iss: "https://accounts.google.com" },
    { aud: ["other", "app.apps.googleusercontent.com"] },
    { exp: 1 },
  ])("accepts %j", async (claims) => {
    hub.configure({ GOOGLE_NATIVE_CLIENT_IDS: "app.apps.googleusercontent.com" });
    const { sub, browser } = await person();
    expect(await send("sessions-revoked", sub, { claims })).toBe(202);
    expect(await whoIs(browser)).toBeUndefined();
  });
});
