import { expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { bearer, createUser, flowsOf, times, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { addSite, siteApi } from "@/test/site-api";

const hub = useHub({ FOYER_TRUSTED_PROXIES: "127.0.0.0/8" });
const { appPassword } = flowsOf(hub);

const askFor = (site: unknown, token: string) =>
  hub.app().post("/api/auth/site-token", { site }, bearer(token));
const check = (site: string, token: string) => hub.app().get(`/api/session?site=${site}`, bearer(token));
const verify = (host: string, token: string) =>
  hub.app().get("/api/verify", { headers: { ...bearer(token).headers, "x-forwarded-host": host } });

/** A network admin's app, with a token for the first of two sites. */
async function appWithToken() {
  const [user, own, other] = [
    await createUser({ isNetworkAdmin: true }),
    await addSite(hub),
    await addSite(hub),
  ];
  const { tokens } = (await appPassword(user.email)).json;
  const { json } = await askFor(own.sibling, tokens.accessToken);
  expect(json).toEqual({ accessToken: expect.stringMatching(/^foyer_st_/), expiresIn: 900 });
  return { user, own, other, tokens, token: json.accessToken as string };
}

it("a site token opens its own site by any of its hosts, and no other", async () => {
  const { own, other, token } = await appWithToken();
  for (const name of [own.slug, own.sibling, own.mapped, ""])
    expect((await check(name, token)).json.membership.site).toBe(own.slug);
  for (const name of [other.slug, "hub", "unregistered.example.test"])
    expect((await check(name, token)).status).toBe(401);
  const hosts = [own.sibling, own.mapped, other.sibling, other.mapped, "unregistered.example.test"];
  const statuses = await Promise.all(hosts.map(async (host) => (await verify(host, token)).status));
  expect(statuses).toEqual([200, 200, 401, 401, 401]);

  const members = async (site: string) =>
    (await siteApi(hub.app(), site, bearer(token).headers)("GET /members")).status;
  expect([
    await members("current"),
    await members(other.slug),
    await members("hub"),
    await members("none"),
  ]).toEqual([200, 403, 403, 403]);
});

it("a site token opens nothing on the account, and is traded for nothing", async () => {
  const { user, own, other, tokens, token } = await appWithToken();
  const replies = [
    await askFor(own.slug, token),
    await askFor(other.slug, token),
    await hub.app().post("/api/auth/refresh", { refreshToken: token }),
    await hub.app().post("/api/auth/logout", { everywhere: true }, bearer(token)),
    await hub.app().get("/api/events", bearer(token)),
    await hub.app().get("/api/account/export", bearer(token)),
  ];
  expect(replies.map(({ status }) => status)).toEqual(Array(6).fill(401));
  expect(await whoIs(hub.app(), tokens.accessToken)).toBe(user.id);
});

it("only an access token gets one, and only for a registered site", async () => {
  const { own, tokens } = await appWithToken();
  const browser = await hub.signedIn();
  const refused = [
    await browser.post("/api/auth/site-token", { site: own.slug }),
    await browser.post("/api/auth/site-token", { site: own.slug }, bearer("the-app's-own")),
    await askFor(own.slug, await own.tokenFor(browser)),
    await askFor(own.slug, own.key),
    await askFor(own.slug, tokens.refreshToken),
  ];
  expect(refused.map(({ status }) => status)).toEqual(Array(5).fill(401));
  const errors = await Promise.all(
    ["none", "hub", "", undefined].map(async (site) => (await askFor(site, tokens.accessToken)).error),
  );
  expect(errors).toEqual(["SITE_NOT_FOUND", "FORBIDDEN", "INVALID_REQUEST", "INVALID_REQUEST"]);
});

it("a site token ends with its session, and when its time is up", async () => {
  const { own, tokens, token } = await appWithToken();
  const { accessToken: late } = (await askFor(own.slug, tokens.accessToken)).json;
  const newest = await db().sessionToken.findFirstOrThrow({
    where: { kind: "app_site" },
    orderBy: { createdAt: "desc" },
  });
  await db().sessionToken.update({ where: { hash: newest.hash }, data: { expiresAt: new Date() } });
  expect([(await check("", token)).status, (await check("", late)).status]).toEqual([200, 401]);
  await hub.app().post("/api/auth/logout", {}, bearer(tokens.accessToken));
  expect((await check("", token)).status).toBe(401);
});

it("a session holds 200 live site tokens at most", async () => {
  const { own, tokens } = await appWithToken();
  const { sessionId, siteId, expiresAt } = await db().sessionToken.findFirstOrThrow({
    where: { site: { slug: own.slug } },
  });
  const rows = Array.from({ length: 196 }, () => ({
    hash: crypto.randomUUID(),
    kind: "app_site" as const,
    sessionId,
    siteId,
    expiresAt,
  }));
  await db().sessionToken.createMany({ data: rows });
  const replies = await times(6, () => askFor(own.slug, tokens.accessToken));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 200, 200, 429, 429, 429]);
});

it("an access token still manages any site", async () => {
  const { other, tokens } = await appWithToken();
  expect(
    (await siteApi(hub.app(), other.slug, bearer(tokens.accessToken).headers)("GET /members")).status,
  ).toBe(200);
});

it("a bearer header that is not ours lets no cookie past the checks of origin and CSRF token", async () => {
  const site = await addSite(hub);
  const admin = await site.member("admin");
  const headers = { authorization: "Bearer the-site's-own", origin: "https://evil.example.test" };
  expect((await siteApi(admin, site.slug, headers)("PUT /teams/a", { name: "A" })).status).toBe(401);
  expect((await admin.post("/api/auth/logout", {}, { headers })).status).toBe(401);
  expect(await whoIs(admin)).toBe(admin.id);
});
