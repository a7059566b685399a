import { describe, expect, it } from "vitest";
import { readMigrations } from "@/lib/platform/db/migrate";
import { sql } from "@/test/database";
import { bearer, flowsOf, OTHER_PASSWORD, submitPassword, totpCode, whoIs } from "@/test/flows";
import { fixture, RELEASES } from "./release";
import { restored, useUpgradedHub } from "./upgraded-hub";

/** The backup's times have been moved, so any time will do in their place. */
const atAnyTime = (answer: object) =>
  JSON.parse(JSON.stringify(answer), (name, value) => (name.endsWith("At") ? expect.any(String) : value));

describe.each(RELEASES)("the data of release %s", (release) => {
  const { hub, held, browserWith } = useUpgradedHub(release);
  const { appPassword, fromApp, redirectFlow } = flowsOf(hub);
  const { member, sites, mailed } = held;
  const askSite = (key: string, route = "") => hub.app().get(`/api/sites/current${route}`, bearer(key));
  const userOf = async (browser: ReturnType<typeof browserWith>) =>
    (await browser.get("/api/session")).json.user;

  it("restores as it was written, and takes every later migration", async () => {
    const { url, report } = await restored(fixture(release, "hub.backup"), held.secret);
    expect(report.secretMatches).toBe(true);
    const applied = await sql(url, "SELECT migration_name FROM _prisma_migrations ORDER BY 1");
    expect(applied.map((row) => row.migration_name)).toEqual(readMigrations().map(({ name }) => name));
  });

  it("keeps sites, members, roles, teams and metadata, with every field that the release answered", async () => {
    for (const [route, answer] of Object.entries(held.answers.siteApi))
      expect((await askSite(sites.studio.key, route)).json, route).toMatchObject(atAnyTime(answer));
    const { json } = await browserWith(member.cookies).get("/api/session?site=studio.example.test");
    expect(json).toMatchObject(atAnyTime(held.answers.session));
    expect(json.user.referralCount).toBe(1);
  });

  it("opens the account with its cookies, and the console for an admin alone", async () => {
    const { json } = await browserWith(member.cookies).get("/api/account/export");
    expect(json).toMatchObject({ user: { id: member.id }, identities: [{ subject: member.claims.sub }] });
    expect(json.events).not.toEqual([]);

    const form = { name: "Later", slug: "later", host: "later.test", policy: "open" };
    const createSite = (cookies: Record<string, string>) =>
      browserWith(cookies).submit("/forms/admin/create-site", form);
    const later = () => sql(hub.environment.DATABASE_URL!, `SELECT FROM "Site" WHERE slug = 'later'`);
    await createSite(member.cookies);
    expect(await later()).toHaveLength(0);
    await createSite(held.admin.cookies);
    expect(await later()).toHaveLength(1);
  });

  it("takes a mapped site's token for that site alone", async () => {
    const ask = (site: string) => hub.app().get(`/api/session?site=${site}`, bearer(member.siteToken));
    expect((await ask("www.links.test")).json.user.id).toBe(member.id);
    expect((await askSite(member.siteToken, "/me")).json.membership.site).toBe("links");
    expect((await ask("studio.example.test")).status).toBe(401);
  });

  it("leaves an app's tokens their power, and notices the reuse of a spent one", async () => {
    const { id, accessToken, refreshToken, usedRefreshToken } = held.app;
    const refresh = (token: string) => hub.app().post("/api/auth/refresh", { refreshToken: token });
    expect(await whoIs(hub.app(), accessToken)).toBe(id);
    expect((await hub.app().get("/api/sites/studio/members", bearer(accessToken))).status).toBe(200);
    const { tokens } = (await refresh(refreshToken)).json;
    expect(await whoIs(hub.app(), tokens.accessToken)).toBe(id);

    expect((await refresh(usedRefreshToken)).error).toBe("INVALID_REFRESH_TOKEN");
    expect(await whoIs(hub.app(), tokens.accessToken)).toBeUndefined();
  });

  it("takes the sites' keys, also one in its grace period, but not one that was replaced", async () => {
    for (const key of [sites.links.key, sites.links.keyInGrace])
      expect((await askSite(key)).json.slug).toBe("links");
    expect((await askSite(sites.studio.replacedKey)).error).toBe("INVALID_SITE_KEY");
  });

  it("takes passwords, by email and by username", async () => {
    const { email, username, password } = held.admin;
    expect((await appPassword(username, password)).json.user.email).toBe(email);
    const browser = hub.browser();
    await submitPassword(browser, email, password);
    expect((await userOf(browser)).email).toBe(email);
    expect((await appPassword(email, OTHER_PASSWORD)).status).toBe(401);
  });

  it("knows Google's and Apple's identities", async () => {
    expect((await hub.signedIn(member.claims)).user.id).toBe(member.id);
    const browser = hub.browser();
    await redirectFlow("apple", browser, { claims: held.apple.claims });
    expect(await whoIs(browser)).toBe(held.apple.id);
  });

  it("opens Apple's stored grant, to revoke it with the account", async () => {
    const { cookies, claims } = held.apple;
    await browserWith(cookies).submit("/forms/account/delete", { confirm: claims.email });
    await expect
      .poll(async () => (await hub.simulated.control("stats")).calls["apple-revoke"])
      .toBeGreaterThan(0);
  });

  it("asks for the second factor, and takes the authenticator and each recovery code once", async () => {
    const { email, password, secret, recoveryCodes, usedCode, waitingChallenge } = held.twoFactor;
    const begin = async () => (await appPassword(email, password)).json.error.challenge;
    const answer = (challenge: string, code?: string) =>
      hub.app().post("/api/auth/totp", { challenge, code });
    expect((await answer(waitingChallenge, totpCode(secret))).json.user.email).toBe(email);
    expect((await answer(await begin(), recoveryCodes[0])).json.user.email).toBe(email);
    for (const code of [recoveryCodes[0], usedCode])
      expect((await answer(await begin(), code)).error).toBe("INVALID_CODE");
  });

  it("brings back no session that had ended", async () => {
    const { signedOutCookies, deactivated } = held.ended;
    for (const cookies of [signedOutCookies, deactivated.cookies])
      expect(await whoIs(browserWith(cookies))).toBeUndefined();
    expect((await appPassword(deactivated.email, deactivated.password)).error).toBe("DEACTIVATED");
  });

  it("finishes a pending sign-up in its browser, with its choices and its return URL", async () => {
    const { email, token, cookies } = mailed.signUp;
    const browser = browserWith(cookies);
    expect((await browser.submit("/forms/confirm-sign-up", { token })).location?.href).toBe(held.returnTo);
    expect(await userOf(browser)).toMatchObject({ email, username: "pending", role: "buyer" });
    expect((await appPassword(email, mailed.password)).status).toBe(200);
  });

  it("finishes a pending sign-up in another browser, with its password", async () => {
    const { email, token } = mailed.signUpElsewhere;
    const browser = hub.browser();
    await browser.submit("/forms/confirm-sign-up", { token, password: mailed.password });
    expect(await userOf(browser)).toMatchObject({ email, emailVerified: true, username: "elsewhere" });
  });

  it("takes a mailed reset link", async () => {
    const { email, token } = mailed.reset;
    const reply = await hub.browser().submit("/forms/reset-password", { token, password: OTHER_PASSWORD });
    expect(reply.location?.href).toBe(held.returnTo);
    expect((await appPassword(email, OTHER_PASSWORD)).status).toBe(200);
  });

  it("takes a mailed link to a new address", async () => {
    const { email, token, cookies } = mailed.emailChange;
    const browser = browserWith(cookies);
    await browser.submit("/forms/account/confirm-email", { token });
    expect((await userOf(browser)).email).toBe(email);
  });

  it("sends the mail that was still queued", async () => {
    await expect.poll(() => hub.simulated.mail(held.queuedMail.email)).toHaveLength(1);
  });

  it("signs imported users in by their old password or subject, still unverified and with their role", async () => {
    const { email, password, claims } = held.imported;
    const { user, tokens } = (await appPassword(email, password)).json;
    expect(user).toMatchObject({ username: "imported", emailVerified: false });
    const session = await hub.app().get("/api/session?site=studio", bearer(tokens.accessToken));
    expect(session.json.membership.role).toBe("editor");
    expect((await fromApp("google", "signin", claims)).json.user.username).toBe("imported-google");
  });
});
