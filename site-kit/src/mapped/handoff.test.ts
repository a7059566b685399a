import { createHash } from "node:crypto";
import { expect, it } from "vitest";
import { answering, COOKIE, hangingUp } from "../../test/fake-hub.js";
import {
  cookiesFrom,
  KEY,
  locationOf,
  refusing,
  SIBLING,
  SITE,
  SITE_COOKIE,
  startMappedSite,
  TOKEN,
} from "../../test/mapped-site.js";
import { FoyerOptionsError, getSession, handleFoyerRoute, requireUser } from "../index.js";

type Site = Awaited<ReturnType<typeof startMappedSite>>;

async function begin(site: Site, query = "") {
  const started = await site.call(`start?${query}`);
  const challenge = locationOf(started).searchParams.get("challenge")!;
  return {
    challenge,
    cookie: cookiesFrom(started),
    callback: `callback?code=c&challenge=${challenge}&return_to=/bio`,
  };
}

it("redeems the code with the key and the verifier, and keeps the token in a host-only cookie", async () => {
  const site = await startMappedSite();
  const { challenge, cookie, callback } = await begin(site);
  const response = await site.call(callback, { cookie });

  const { code, verifier } = JSON.parse(site.bodies.at(-1)!);
  expect([code, createHash("sha256").update(verifier).digest("base64url")]).toEqual(["c", challenge]);
  expect(site.calls.at(-1)!.headers.authorization).toBe(`Bearer ${KEY}`);
  expect(locationOf(response).href).toBe(`${SITE}/bio?a=1#b`);
  expect(response.headers.getSetCookie()).toEqual([
    `${SITE_COOKIE}; Max-Age=60; Path=/; HttpOnly; Secure; SameSite=Lax`,
    expect.stringMatching(/^__Host-foyer-handoff\..*Max-Age=0/),
  ]);
});

it("lets two tabs finish", async () => {
  const site = await startMappedSite();
  const tabs = [await begin(site), await begin(site)];
  const cookie = tabs.map((tab) => tab.cookie).join("; ");
  for (const tab of tabs) expect(cookiesFrom(await site.call(tab.callback, { cookie }))).toContain(TOKEN);
});

it("keeps ten cookies when 150 tabs start at once, and lets a tab that lost its own go on", async () => {
  const site = await startMappedSite();
  const tabs = await Promise.all(Array.from({ length: 150 }, () => begin(site)));
  const jar = new Map(tabs.map((tab) => [tab.cookie.split("=")[0], tab.cookie]));
  expect(jar.size).toBe(10);

  const cookie = [...jar.values()].join("; ");
  const loser = tabs.find((tab) => !cookie.includes(tab.cookie))!;
  const again = locationOf(await site.call(loser.callback, { cookie }));
  expect([again.pathname, again.searchParams.get("return_to")]).toEqual(["/auth/handoff", `${SITE}/bio`]);
  expect(locationOf(await site.call(loser.callback, { cookie: SITE_COOKIE })).href).toBe(`${SITE}/bio`);
  expect(site.calls.map(({ url }) => url)).not.toContain("/api/handoff");
});

it("never takes the cookie of a handoff under way while another name is free", async () => {
  const site = await startMappedSite();
  const { cookie } = await begin(site);
  for (let count = 0; count < 10; count++)
    expect(cookiesFrom(await site.call("start", { cookie }))).not.toContain(`${cookie.split("=")[0]}=`);
});

it.each([
  [401, { "sec-fetch-mode": "no-cors", "sec-fetch-dest": "image" }],
  [401, { "sec-fetch-mode": "cors", "sec-fetch-dest": "empty", accept: "text/html" }],
  [401, { "sec-fetch-mode": "same-origin", "sec-fetch-dest": "empty", accept: "text/html" }],
  [401, { "sec-fetch-mode": "websocket" }],
  [302, { "sec-fetch-mode": "navigate", "sec-fetch-dest": "document" }],
  [302, { "sec-fetch-mode": "navigate", "sec-fetch-dest": "empty" }],
  [302, { "sec-fetch-mode": "same-origin", "upgrade-insecure-requests": "1", accept: "text/html" }],
  [302, { "sec-fetch-mode": "cors", accept: "text/html" }],
  [302, { accept: "text/html" }],
])("answers %i at a guard and at each first step to %j", async (status, headers) => {
  const site = await startMappedSite();
  const responses = [
    (await requireUser(new Request(SITE, { headers }), site.options)) as Response,
    await site.call("start", headers),
    await site.call("check", { ...headers, cookie: "__Host-foyer-checked=no-token" }),
  ];
  expect(responses.map((response) => response.status)).toEqual([status, status, status]);
  expect(responses.flatMap((response) => response.headers.getSetCookie())).toHaveLength(
    status === 302 ? 2 : 0,
  );
});

it("passes the visitor's choices and the fragment on to the hub", async () => {
  const site = await startMappedSite();
  const hub = locationOf(await site.call("start?silent=1&provider=apple&signup=1&x=1&return_to=/a%3Fb%23c"));
  expect(hub.origin + hub.pathname).toBe("https://id.example.test/auth/handoff");
  expect(Object.fromEntries(hub.searchParams)).toEqual({
    return_to: `${SITE}/a?b#c`,
    challenge: expect.any(String),
    silent: "1",
    provider: "apple",
    signup: "1",
  });
});

it("passes a provider on only if it has the form of an id", async () => {
  const site = await startMappedSite();
  const passed = async (query: string) =>
    locationOf(await site.call(`start?${query}`)).searchParams.getAll("provider");
  expect(await passed("provider=corp_eu-2")).toEqual(["corp_eu-2"]);
  expect(await passed("provider=..%2Flogout&provider=Corp&provider=")).toEqual([]);
});

it.each([
  "https://other.test/",
  "//other.test",
  "/\\other.test",
  "/\t/other.test",
  "https://example.link.other.test/",
  "https://example.link@other.test/",
  "https://me@example.link/",
  "https://example.link:444/",
  "http://example.link/",
  "javascript:alert(1)",
  "/auth/foyer/start",
  `/${"a".repeat(4096)}`,
])("returns to the first page instead of a foreign or unusable URL (case %#)", async (asked) => {
  const site = await startMappedSite();
  const query = `return_to=${encodeURIComponent(asked)}`;
  expect(locationOf(await site.call(`start?${query}`)).searchParams.get("return_to")).toBe(`${SITE}/`);
  expect(locationOf(await site.call(`callback?error=login_required&${query}`)).href).toBe(`${SITE}/`);
});

it("names the missing cookie in the visitor's language, and redeems nothing", async () => {
  const site = await startMappedSite();
  const response = await site.call("callback?code=c&challenge=x", {
    "accept-language": "fr, de;q=0.8, en;q=0.5",
  });
  expect([response.status, site.calls.length]).toEqual([400, 0]);
  expect(await response.text()).toContain("Erlaube Cookies");
});

const FAILURES = [
  ["FOYER_SITE_KEY", 500, refusing(401, "INVALID_SITE_KEY")],
  ["unavailable", 503, hangingUp],
  ["unavailable", 503, refusing(503, "DATABASE_UNAVAILABLE")],
  ["unavailable", 503, answering(200, { token: "a; Domain=link", returnTo: "/", maxAgeSeconds: null })],
] as const;

it.each([...FAILURES, ["expired", 400, refusing(400, "INVALID_HANDOFF")] as const])(
  "ends a failed redemption on a page that says %s (%i), or on the page if it was silent",
  async (cause, status, hub) => {
    const site = await startMappedSite({ "/api/handoff": hub });
    const asked = await begin(site);
    const response = await site.call(asked.callback, { cookie: asked.cookie });
    expect(response.status).toBe(status);
    expect(await response.text()).toContain(cause);
    expect(cookiesFrom(response)).not.toContain("foyer-site");

    const silent = await begin(site, "silent=1");
    expect(locationOf(await site.call(silent.callback, { cookie: silent.cookie })).href).toBe(`${SITE}/bio`);
  },
);

it.each(FAILURES)("says %s (%i) before sending anyone to the hub", async (cause, status, hub) => {
  const response = await (await startMappedSite({ "/api/sites/current": hub })).call("start");
  expect(response.status).toBe(status);
  expect(await response.text()).toContain(cause);
});

it("does not let a link to login_required remove the site's cookie", async () => {
  const response = await (
    await startMappedSite()
  ).call("callback?error=login_required", { cookie: SITE_COOKIE });
  expect(cookiesFrom(response)).toBe("");
});

it.each([
  [SITE_COOKIE, SITE, true, "signed-in"],
  [COOKIE, SIBLING, true, "signed-in"],
  [COOKIE, SITE, true, "signed-out"],
  [SITE_COOKIE, SITE, false, "signed-out"],
  [`${SITE_COOKIE}; ${SITE_COOKIE}`, SITE, true, "signed-in"],
  [`${SITE_COOKIE}; __Host-foyer-site=foyer_st_other`, SITE, true, "signed-out"],
  [`a=1; \u00a0${SITE_COOKIE}`, SITE, true, "signed-out"],
  [`__Host-foyer-site=${KEY}`, SITE, true, "signed-out"],
])("takes the cookie %s at %s with mapped=%s for %s", async (cookie, origin, mapped, status) => {
  const { options } = await startMappedSite();
  expect(
    (await getSession(new Request(origin, { headers: { cookie } }), { ...options, mapped })).status,
  ).toBe(status);
});

it("has no routes on a sibling, and reports a mapped site's missing key", async () => {
  const { options } = await startMappedSite();
  const request = new Request(`${SITE}/auth/foyer/start`);
  expect((await handleFoyerRoute(request, { ...options, mapped: false })).status).toBe(404);
  await expect(handleFoyerRoute(request, { ...options, siteKey: "" })).rejects.toThrow(FoyerOptionsError);
});
