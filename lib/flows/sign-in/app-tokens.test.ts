import { describe, expect, it } from "vitest";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { DAY_MS, fromNow, HOUR_MS, MINUTE_MS } from "@/lib/platform/process/time";
import { bearer, createUser, flowsOf, startAt, times, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { accountRowCounts } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub({
  GOOGLE_NATIVE_CLIENT_IDS: "google-ios, google-android",
  APPLE_NATIVE_CLIENT_IDS: "apple-ios",
});
const { fromApp } = flowsOf(hub);

describe.each(["google", "apple"] as const)("an app with a token from %s", (provider) => {
  const invalid = { status: 401, error: `INVALID_${provider.toUpperCase()}_TOKEN` };

  it("gets 404, signs up, gets 409 and signs in, and never gets a cookie", async () => {
    const claims = { email: uniqueEmail(), aud: `${provider}-ios`, nonce: "the app's own" };
    const replies = [];
    for (const route of ["signin", "signup", "signup", "signin"] as const)
      replies.push(await fromApp(provider, route, claims));
    expect(replies.map(({ status, error }) => [status, error])).toEqual([
      [404, "USER_NOT_FOUND"],
      [200, undefined],
      [409, "USER_EXISTS"],
      [200, undefined],
    ]);
    expect(replies.flatMap(({ setCookies }) => setCookies)).toEqual([]);
    expect(await whoIs(hub.app(), replies[3]!.json.tokens.accessToken)).toBe(replies[1]!.json.user.id);
  });

  it("gets 409 for an address that has an account, and links by signing in", async () => {
    const { id, email } = await createUser();
    const before = await accountRowCounts();
    expect((await fromApp(provider, "signup", { email })).status).toBe(409);
    expect(await accountRowCounts()).toEqual(before);
    expect((await fromApp(provider, "signin", { email })).json.user.id).toBe(id);
  });

  it("signs up once when ten requests race", async () => {
    const email = uniqueEmail();
    const replies = await times(10, () => fromApp(provider, "signup", { email }));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, ...Array(9).fill(409)]);
  });

  it.each([
    { aud: "another-app" },
    { aud: provider === "google" ? "apple-ios" : "google-ios" },
    { aud: null },
    { iss: "https://evil.test" },
    { exp: null },
    { sub: null },
    { sub: "" },
  ])("is refused with %j", async (claims) => {
    expect(await fromApp(provider, "signup", claims)).toMatchObject(invalid);
  });

  it("is refused with an access token", async () => {
    const body = { [`${provider}Token`]: "ya29.a0AfH6SMB-access.token", terms: true };
    expect(await hub.app().post(`/api/auth/${provider}/signup`, body)).toMatchObject(invalid);
  });

  it("is refused with a token issued for a browser's nonce, even one that is gone", async () => {
    const browser = hub.browser();
    const nonces = [
      (await browser.post("/api/auth/nonce")).json.nonce,
      (await startAt(provider, browser)).searchParams.get("nonce"),
    ];
    await db().attempt.deleteMany();
    for (const nonce of nonces) expect(await fromApp(provider, "signup", { nonce })).toMatchObject(invalid);
  });
});

it("accepts a native client's token from apps only", async () => {
  expect((await hub.simulated.pressGoogleButton(hub.browser(), { aud: "google-ios" })).status).toBe(401);
});

describe("an app's tokens", () => {
  const signedUp = async () => (await fromApp("google", "signup")).json;
  const refresh = ({ refreshToken }: { refreshToken: string }) =>
    hub.app().post("/api/auth/refresh", { refreshToken });
  const rotate = async (tokens: { refreshToken: string }) => (await refresh(tokens)).json.tokens;
  const markUsed = (userId: string, usedAt: Date) =>
    db().sessionToken.updateMany({ where: { session: { userId }, usedAt: { not: null } }, data: { usedAt } });

  it("give access for 15 minutes, after which a refresh gives more", async () => {
    const before = Date.now();
    const { user, tokens } = await signedUp();
    const where = { hash: hashToken(tokens.accessToken) };
    const issuedAt =
      (await db().sessionToken.findUniqueOrThrow({ where })).expiresAt!.getTime() - 15 * MINUTE_MS;
    expect([tokens.expiresIn, before <= issuedAt, issuedAt <= Date.now()]).toEqual([900, true, true]);
    expect(await whoIs(hub.app(), tokens.accessToken)).toBe(user.id);

    await db().sessionToken.update({ where, data: { expiresAt: new Date() } });
    await notices().settle();
    expect(await whoIs(hub.app(), tokens.accessToken)).toBeUndefined();
    expect(await whoIs(hub.app(), (await rotate(tokens)).accessToken)).toBe(user.id);
  });

  it("do not stand in for each other, or for the hub cookie", async () => {
    const { tokens } = await signedUp();
    expect(await whoIs(hub.app(), tokens.refreshToken)).toBeUndefined();
    expect((await refresh({ refreshToken: tokens.accessToken })).status).toBe(401);
    expect((await hub.app().get("/api/account/export", bearer(tokens.accessToken))).status).toBe(401);
  });

  it("rotate, and reuse of an old one revokes its family and no other", async () => {
    const { user, tokens: first } = await signedUp();
    const otherDevice = (await fromApp("google", "signin", { email: user.email })).json.tokens;
    const third = await rotate(await rotate(first));
    expect(await whoIs(hub.app(), third.accessToken)).toBe(user.id);

    await markUsed(user.id, fromNow(-6000));
    expect(await refresh(first)).toMatchObject({ status: 401, error: "INVALID_REFRESH_TOKEN" });
    expect([await whoIs(hub.app(), third.accessToken), (await refresh(third)).status]).toEqual([
      undefined,
      401,
    ]);
    expect((await refresh(otherDevice)).status).toBe(200);
    expect(await db().auditEvent.count({ where: { userId: user.id, type: "refresh-token-reused" } })).toBe(1);
  });

  it("allow a retry within the grace, but the two answers cannot both live on", async () => {
    const { user, tokens } = await signedUp();
    const lost = await rotate(tokens);
    // In the future, so that the retry is within the grace however slow the machine.
    await markUsed(user.id, fromNow(HOUR_MS));
    const kept = await rotate(await rotate(tokens));
    expect(await whoIs(hub.app(), kept.accessToken)).toBe(user.id);

    await markUsed(user.id, fromNow(-6000));
    expect([(await refresh(lost)).status, (await refresh(kept)).status]).toEqual([401, 401]);
  });

  it("survive two refreshes that arrive together", async () => {
    const { tokens } = await signedUp();
    expect((await times(2, () => refresh(tokens))).map(({ status }) => status)).toEqual([200, 200]);
  });

  it.each([
    ["has ended", { expiresAt: new Date() }],
    ["has gone idle", { lastActiveAt: fromNow(-31 * DAY_MS) }],
    ["is a deactivated user's", { user: { update: { status: "deactivated" as const } } }],
  ])("are not refreshed when the session %s", async (_name, data) => {
    const { user, tokens } = await signedUp();
    const { id } = await db().session.findFirstOrThrow({ where: { userId: user.id } });
    await db().session.update({ where: { id }, data });
    expect((await refresh(tokens)).status).toBe(401);
    expect(await whoIs(hub.app(), tokens.accessToken)).toBeUndefined();
  });
});
