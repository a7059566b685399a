import { describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { deleteSite, removeHost } from "@/lib/flows/admin/sites";
import { deactivateUser } from "@/lib/flows/admin/users";
import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import { HUB_COOKIE, SITE_COOKIE } from "@/lib/domain/sessions/cookies";
import { Client } from "@/test/client";
import { HUB, useHub } from "@/test/hub";
import { addSite, bearer, settled } from "@/test/site-api";

const hub = useHub();
const check = (token: string, site = "") => hub.app().get(`/api/session?site=${site}`, bearer(token));
const siteAndPerson = async () => ({ site: await addSite(hub), browser: await hub.signedIn() });

describe("the one-time code", () => {
  it("goes to the host that the person came to, and brings back the whole return URL", async () => {
    const { site, browser } = await siteAndPerson();
    const return_to = `https://www.${site.mapped}/a?b=%26&c=1#d`;
    const handoff = await site.beginHandoff(browser, { return_to });
    expect(handoff.reply.location?.href).toContain(`https://www.${site.mapped}/auth/foyer/callback?`);
    const { token, returnTo } = (await site.redeem(handoff)).json;
    expect(returnTo).toBe(return_to);
    expect((await check(token)).json).toMatchObject({ user: browser.user, membership: { site: site.slug } });
  });

  it("is stored as a hash, and lasts a minute", async () => {
    const { site, browser } = await siteAndPerson();
    const handoff = await site.beginHandoff(browser);
    const where = { hash: hashToken(handoff.code!) };
    expect((await db().handoff.findUniqueOrThrow({ where })).expiresAt.getTime()).toBeLessThanOrEqual(
      Date.now() + 60_000,
    );
    await db().handoff.update({ where, data: { expiresAt: new Date() } });
    expect((await site.redeem(handoff)).error).toBe("INVALID_HANDOFF");
  });

  it("is redeemed once, however many requests bring it", async () => {
    const { site, browser } = await siteAndPerson();
    const handoff = await site.beginHandoff(browser);
    const replies = await Promise.all(Array.from({ length: 50 }, () => site.redeem(handoff)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, ...Array(49).fill(400)]);
    expect(await db().sessionToken.count({ where: { site: { slug: site.slug } } })).toBe(1);
  });

  it("needs its own site's key and its own browser's verifier, and outlives tries without them", async () => {
    const { site, browser } = await siteAndPerson();
    const { code, verifier } = await site.beginHandoff(browser);
    expect((await hub.app().post("/api/handoff", { code, verifier })).error).toBe("INVALID_SITE_KEY");
    expect((await (await addSite(hub)).redeem({ code, verifier })).error).toBe("INVALID_HANDOFF");
    for (const wrong of [randomToken(), hashToken(verifier)])
      expect((await site.redeem({ code, verifier: wrong })).error).toBe("INVALID_HANDOFF");
    expect((await site.redeem({ code, verifier })).status).toBe(200);
  });

  it("is worthless after a sign-out", async () => {
    const { site, browser } = await siteAndPerson();
    const handoff = await site.beginHandoff(browser);
    await browser.post("/api/auth/logout");
    expect((await site.redeem(handoff)).error).toBe("INVALID_HANDOFF");
  });

  it("is not given for the network cookie alone", async () => {
    const { site, browser } = await siteAndPerson();
    browser.cookies.delete(HUB_COOKIE);
    const { reply, code } = await site.beginHandoff(browser);
    expect([code, reply.location?.pathname]).toEqual([null, "/login"]);
  });

  it("is given to mapped hosts only", async () => {
    const { site, browser } = await siteAndPerson();
    for (const host of [
      site.sibling,
      `sub.${site.mapped}`,
      `${site.mapped}.other.test`,
      `${site.mapped}@other.test`,
    ]) {
      const { reply, code } = await site.beginHandoff(browser, { return_to: `https://${host}/` });
      expect([code, reply.location?.origin]).toEqual([null, HUB]);
    }
  });
});

describe("the hub's step", () => {
  it("sends a signed-out person to sign in, and from there to the site's first step", async () => {
    const site = await addSite(hub);
    const { reply } = await site.beginHandoff(hub.browser());
    const restart = new URL(reply.location!.searchParams.get("return_to")!);
    expect([restart.host, restart.pathname]).toEqual([site.mapped, "/auth/foyer/start"]);
  });

  it("answers a silent check without showing a page", async () => {
    const site = await addSite(hub);
    const { reply } = await site.beginHandoff(hub.browser(), { silent: "1" });
    expect([reply.location?.host, reply.error]).toEqual([site.mapped, "LOGIN_REQUIRED"]);
  });

  it("stops a site that keeps sending the browser back, and then lets it try again", async () => {
    const { site, browser } = await siteAndPerson();
    const errors = [];
    for (let hop = 0; hop < 5; hop++) errors.push((await site.beginHandoff(browser)).reply.error);
    expect(errors).toEqual([undefined, undefined, undefined, "REDIRECT_LOOP", undefined]);
  });

  it("does not count visits to different pages as a loop", async () => {
    const { site, browser } = await siteAndPerson();
    for (let page = 0; page < 5; page++)
      expect(
        (await site.beginHandoff(browser, { return_to: `https://${site.mapped}/${page}` })).code,
      ).toBeTruthy();
  });
});

describe("the site's token", () => {
  it("works on each host of its site, and nowhere else", async () => {
    const { site, browser } = await siteAndPerson();
    const [token, other] = [await site.tokenFor(browser), await addSite(hub)];
    for (const host of [site.mapped, `www.${site.mapped}`, site.sibling])
      expect((await check(token, host)).status).toBe(200);
    for (const host of [other.mapped, "hub", "blog.example.test"])
      expect((await check(token, host)).status).toBe(401);
    for (const path of ["/api/account/export", "/api/csrf"])
      expect((await hub.app().get(path, bearer(token))).status).toBe(401);
    expect((await hub.app().post("/api/auth/refresh", { refreshToken: token })).status).toBe(401);
  });

  it.each([
    ["a sign-out on the hub", ({ browser }) => browser.post("/api/auth/logout")],
    ["deactivation", ({ browser }) => deactivateUser(COMMAND_LINE, browser.user.id)],
    [
      "the session's end",
      ({ browser }) =>
        db().session.updateMany({ where: { userId: browser.user.id }, data: { expiresAt: new Date() } }),
    ],
    ["the removal of a host", async ({ site }) => removeHost(COMMAND_LINE, await site.record(), site.mapped)],
    ["the site's deletion", async ({ site }) => deleteSite(COMMAND_LINE, await site.record())],
  ])("dies with %s", async (_name, end) => {
    const { site, browser } = await siteAndPerson();
    const token = await site.tokenFor(browser);
    expect((await check(token)).status).toBe(200);
    await settled(end({ site, browser }));
    expect((await check(token)).status).toBe(401);
  });

  it("signs out of the hub and the other mapped sites too", async () => {
    const { site, browser } = await siteAndPerson();
    const [token, otherToken] = [await site.tokenFor(browser), await (await addSite(hub)).tokenFor(browser)];
    expect((await check(otherToken)).status).toBe(200);
    await hub.app().post("/api/auth/logout", {}, bearer(token));
    expect([(await browser.get("/api/session")).status, (await check(otherToken)).status]).toEqual([
      401, 401,
    ]);
  });
});

describe("the site's steps, as the hub plays them behind a proxy", () => {
  it("finish in each of two tabs of the browser that began them, and in no other browser", async () => {
    const { site, browser } = await siteAndPerson();
    const [onSite, stranger] = [0, 1].map(() => new Client(hub.port, `https://${site.mapped}`));
    const callbacks = [];
    for (const page of ["one", "two"]) {
      const start = await onSite.get(`/auth/foyer/start?return_to=/${page}`);
      callbacks.push((await browser.get(start.location!)).location!);
    }
    await stranger.get("/auth/foyer/start");
    expect((await stranger.get(callbacks[0])).status).toBe(400);
    expect(stranger.cookies.has(SITE_COOKIE)).toBe(false);

    expect((await onSite.get(callbacks[1])).location?.href).toBe(`https://${site.mapped}/two`);
    expect((await onSite.get(callbacks[0])).location?.href).toBe(`https://${site.mapped}/one`);
    expect((await check(onSite.cookies.get(SITE_COOKIE)!)).json.user).toEqual(browser.user);
  });

  it("are not served on an unregistered host", async () => {
    expect((await new Client(hub.port, "https://other.test").get("/auth/foyer/start")).status).toBe(403);
  });
});
