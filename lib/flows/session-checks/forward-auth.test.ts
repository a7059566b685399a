import { describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { updateSite } from "@/lib/flows/admin/sites";
import { signOutUser } from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import { SITE_COOKIE } from "@/lib/domain/sessions/cookies";
import { Client } from "@/test/client";
import { HUB, useHub } from "@/test/hub";
import { IMAGE, NAVIGATION, PREFLIGHT } from "@/test/proxies/guarded-app";
import { addSite, settled } from "@/test/site-api";

const hub = useHub({ FOYER_TRUSTED_PROXIES: "127.0.0.0/8" });
const APP = "wiki.example.test";

const verify = (client: Client, host: string, headers = {}, path = "/api/verify") =>
  client.get(path, { headers: { "x-forwarded-host": host, "x-forwarded-uri": "/", ...headers } });

describe("/api/verify", () => {
  it.each([
    ["/api/verify", 401],
    ["/api/verify/redirect", 302],
  ])("sends a signed-out person from %s to sign in with %i, keeping the deep link", async (path, status) => {
    const reply = await verify(hub.browser(), APP, { "x-forwarded-uri": "/a%20b?x=1&y=%26" }, path);
    expect(reply.status).toBe(status);
    expect(reply.headers.location).toContain(`${HUB}/login?`);
    expect(reply.location?.searchParams.get("return_to")).toBe(`https://${APP}/a%20b?x=1&y=%26`);
    expect(reply.headers["remote-user"]).toBeUndefined();
  });

  it.each(["@other.test/", "//other.test/", "/\\other.test", "https://other.test/", `/${"a".repeat(5000)}`])(
    "keeps the return URL on the app's host whatever the URI (%#)",
    async (uri) => {
      const { location } = await verify(hub.browser(), APP, { "x-forwarded-uri": uri });
      expect(new URL(location!.searchParams.get("return_to")!).host).toBe(APP);
    },
  );

  it("always gives all five headers a value, and never the client's", async () => {
    const browser = await hub.signedIn({ name: null });
    expect(
      (await verify(browser, APP, { "remote-user": "root", "remote-groups": "admin" })).headers,
    ).toMatchObject({
      "remote-user": browser.user.id,
      "remote-email": browser.user.email,
      "remote-email-verified": "true",
      "remote-name": "-",
      "remote-groups": "-",
      "cache-control": "no-store",
    });
  });

  it.each(["Zoë 密码 🎸", "100% a%20b", "a\r\nRemote-User: root", "\x7f\t"])(
    "gives the name %j as one decodable ASCII value",
    async (name) => {
      const browser = await hub.signedIn();
      await verify(browser, APP);
      await settled(db().user.update({ where: { id: browser.user.id }, data: { name } }));
      const { headers } = await verify(browser, APP);
      expect(headers["remote-name"]).toMatch(/^[ -~]+$/);
      expect(decodeURIComponent(String(headers["remote-name"]))).toBe(name);
    },
  );

  it("follows membership, teams, policy and sign-out from one check to the next", async () => {
    const [site, browser] = [await addSite(hub, "members-only"), await hub.signedIn()];
    const member = `/members/${browser.user.id}`;
    const outcome = async () => {
      const { status, headers } = await verify(browser, site.sibling);
      return headers["remote-groups"] ?? status;
    };
    expect(await outcome()).toBe(403);
    await site.api(`PUT ${member}`, { role: "author" });
    expect(await outcome()).toBe("author");
    await site.api("PUT /teams/band", { name: "Band" });
    await site.api(`PUT /teams/band${member}`, { role: "admin" });
    expect(await outcome()).toBe("author,band:admin");
    await site.api(`DELETE ${member}`);
    expect(await outcome()).toBe(403);
    await settled(updateSite(await site.authority(), { policy: "self-join" }));
    expect(await outcome()).toBe("-");
    await settled(updateSite(await site.authority(), { policy: "members-only" }));
    expect(await outcome()).toBe(403);
    await settled(signOutUser(COMMAND_LINE, browser.user.id));
    expect(await outcome()).toBe(401);
  });

  it("refuses a non-member however the host is spelled, and whatever the query says", async () => {
    const [{ sibling }, browser] = [await addSite(hub, "members-only"), await hub.signedIn()];
    for (const host of [
      sibling.toUpperCase(),
      `${sibling}.`,
      `${sibling}:8443`,
      `${APP}, ${sibling}`,
      `${APP},${sibling}`,
    ])
      expect((await verify(browser, host, {}, "/api/verify/redirect?site=hub")).status, host).toBe(403);
    expect((await browser.get("/api/verify", { headers: { host: sibling } })).status).toBe(403);
  });

  it("lets nobody in through a proxy that is not trusted, or on a host that is not registered", async () => {
    const browser = await hub.signedIn();
    expect(await verify(browser, "other.test")).toMatchObject({ status: 403, error: "UNREGISTERED_HOST" });
    hub.configure({ FOYER_TRUSTED_PROXIES: "192.0.2.1" });
    expect(await verify(browser, APP, { "x-foyer-trusted-proxy": "true" })).toMatchObject({
      status: 403,
      error: "UNTRUSTED_PROXY",
    });
    expect((await verify(hub.browser(), APP)).headers.location).toBe(`${HUB}/login?error=untrusted_proxy`);
  });

  it("lets nobody in when the hub's own proxy has written over the app's host", async () => {
    const [browser, { hostname }] = [await hub.signedIn(), new URL(HUB)];
    const page = { "x-forwarded-uri": "/private" };
    // Remembered first, since a remembered answer must not get round the refusal.
    expect((await browser.get("/api/verify")).status).toBe(200);
    for (const host of [hostname, `${hostname}:443`, `${hostname}:8443`, hostname.toUpperCase()])
      expect(await verify(browser, host, page)).toMatchObject({ status: 403, error: "FORWARDED_HOST_LOST" });
    expect((await browser.get("/api/verify", { headers: page })).status).toBe(403);
    expect((await verify(hub.browser(), hostname, page)).headers.location).toBe(
      `${HUB}/login?error=forwarded_host_lost`,
    );
  });

  it("guards an app at another port of a hub on localhost", async () => {
    const browser = await hub.signedIn();
    hub.configure({ FOYER_ORIGIN: "http://id.localhost:3000", FOYER_COOKIE_DOMAIN: "" });
    expect((await verify(browser, "id.localhost:8080")).status).toBe(200);
    expect((await verify(browser, "id.localhost:3000")).error).toBe("FORWARDED_HOST_LOST");
  });

  it("leaves an app's own bearer tokens alone, and takes junk for signed out", async () => {
    const browser = await hub.signedIn();
    for (const token of ["the-apps-own", "foyer_", "foyer_my_token", `x${"foyer_at_".padEnd(52, "a")}`])
      expect((await verify(browser, APP, { authorization: `Bearer ${token}` })).status, token).toBe(200);
    const unknown = `Bearer ${"foyer_at_".padEnd(52, "a")}`;
    expect((await verify(browser, APP, { authorization: unknown })).status).toBe(401);
    for (const headers of [{ cookie: "__Secure-foyer-session=%; =" }, { authorization: "Bearer foyer_at_" }])
      expect((await verify(hub.browser(), APP, headers)).status).toBe(401);
  });
});

describe("/api/verify on a mapped host", () => {
  it("starts a handoff there, and then takes the site's cookie on that site alone", async () => {
    const [site, other] = [await addSite(hub), await addSite(hub)];
    expect((await verify(hub.browser(), site.mapped)).headers.location).toContain(
      `https://${site.mapped}/auth/foyer/start?`,
    );
    const token = await site.tokenFor(await hub.signedIn());
    expect((await verify(hub.browser(), site.mapped, { cookie: `${SITE_COOKIE}=${token}` })).status).toBe(
      200,
    );
    for (const headers of [{ cookie: `${SITE_COOKIE}=${token}` }, { authorization: `Bearer ${token}` }]) {
      for (const host of [other.mapped, other.sibling, APP])
        expect((await verify(hub.browser(), host, headers)).status).toBe(401);
    }
  });

  it("does not take the network cookie, which any sibling's server could replay there", async () => {
    const [site, browser] = [await addSite(hub), await hub.signedIn()];
    for (const headers of [{}, { authorization: "Basic foyer_" }])
      expect((await verify(browser, site.mapped, headers)).status).toBe(401);
  });
});

describe("a check that lacks an input, or has too many", () => {
  it("refuses a page whose site is not named, and a Host that cannot be read", async () => {
    const browser = await hub.signedIn();
    for (const name of ["x-forwarded-uri", "x-forwarded-method", "x-original-url"]) {
      for (const host of [APP, "127.0.0.1:3000"])
        expect((await browser.get("/api/verify", { headers: { host, [name]: "/" } })).error).toBe(
          "FORWARDED_HOST_LOST",
        );
    }
    for (const path of ["/api/verify/cors", "/api/verify/redirect/cors"])
      expect((await browser.get(path)).error).toBe("FORWARDED_HOST_LOST");
    expect((await browser.get("/api/verify", { headers: { host: `${APP}:99999` } })).status).toBe(403);
    for (const host of ["", `${APP}:99999`]) expect((await verify(browser, host)).status).toBe(403);
  });

  it("reads the host behind any number of other headers", async () => {
    const [{ sibling }, browser] = [await addSite(hub, "members-only"), await hub.signedIn()];
    browser.headers = Object.fromEntries(Array.from({ length: 2100 }, (_, index) => [`a${index}`, "1"]));
    expect((await verify(browser, sibling)).error).toBe("NOT_A_MEMBER");
  });

  it("takes two different site cookies for none, and a list of hosts for no site", async () => {
    const site = await addSite(hub);
    const [one, two] = [await site.tokenFor(await hub.signedIn()), await site.tokenFor(await hub.signedIn())];
    const onSite = new Client(hub.port, `https://${site.mapped}`);
    for (const [second, status] of [
      [one, 200],
      [two, 401],
      ["junk", 401],
    ] as const) {
      const cookie = `${SITE_COOKIE}=${one}; ${SITE_COOKIE}=${second}`;
      expect((await verify(onSite, site.mapped, { cookie })).status).toBe(status);
      expect((await onSite.get("/auth/foyer/api/session", { headers: { cookie } })).status).toBe(status);
    }
    const headers = { "x-forwarded-host": `${site.mapped}, other.test` };
    expect((await onSite.get("/auth/foyer/start", { headers })).status).toBe(403);
  });
});

describe("a refusal", () => {
  it.each([
    [{}, 302],
    [{ "sec-fetch-mode": "cors" }, 302],
    [NAVIGATION, 302],
    [{ "sec-fetch-mode": "navigate", "sec-fetch-dest": "iframe" }, 302],
    [{ "sec-fetch-mode": "same-origin", "sec-fetch-dest": "empty", "upgrade-insecure-requests": "1" }, 302],
    [{ "sec-fetch-dest": "document" }, 302],
    [IMAGE, 401],
    [{ "sec-fetch-mode": "cors", "sec-fetch-dest": "empty", accept: "text/html" }, 401],
    [{ "sec-fetch-dest": "script" }, 401],
  ])("of someone signed out with %j is %i, and nginx always gets a Location", async (headers, status) => {
    expect((await verify(hub.browser(), APP, headers, "/api/verify/redirect")).status).toBe(status);
    const { status: forNginx, location } = await verify(hub.browser(), APP, headers);
    expect([forNginx, location?.pathname]).toEqual([401, "/login"]);
  });

  it("of a non-member keeps the site's name as text, in their language", async () => {
    const [site, browser] = [await addSite(hub, "members-only"), await hub.signedIn()];
    await settled(updateSite(await site.authority(), { name: "<b>Wiki</b>" }));
    const page = await verify(
      browser,
      site.sibling,
      { accept: "text/html", "accept-language": "de" },
      "/api/verify/redirect",
    );
    expect([page.status, page.headers["cache-control"]]).toEqual([403, "no-store"]);
    expect(page.text).toContain("Anderes Konto verwenden");
    expect(page.text).toContain("Wiki");
    expect(page.text).not.toContain("<b>");
    expect((await verify(browser, site.sibling, IMAGE)).status).toBe(403);
  });

  it("of a non-member stays a 403 for nginx, also for a page", async () => {
    const [site, browser] = [await addSite(hub, "members-only"), await hub.signedIn()];
    expect(await verify(browser, site.sibling, NAVIGATION)).toMatchObject({
      status: 403,
      error: "NOT_A_MEMBER",
    });
  });

  it("is a page for any other cause too, and nginx's second question never passes", async () => {
    const browser = await hub.signedIn();
    const page = await verify(browser, "other.test", NAVIGATION, "/api/verify/redirect");
    expect([page.status, page.text]).toEqual([403, expect.stringContaining("not registered")]);
    expect((await verify(browser, APP, {}, "/api/verify/refusal")).error).toBe("FORBIDDEN");
  });
});

describe("a preflight", () => {
  const preflight = { ...PREFLIGHT, "x-forwarded-method": "OPTIONS" };

  it("passes from a mapped origin too, but only on a path that asks for that", async () => {
    const origin = `https://${(await addSite(hub)).mapped}`;
    const reply = await verify(hub.browser(), APP, { ...preflight, origin }, "/api/verify/cors");
    expect([reply.status, reply.headers["remote-user"]]).toEqual([200, ""]);
    for (const path of ["/api/verify", "/api/verify?/cors", "/api/verify/redirect", "/api/verify/refusal"])
      expect((await verify(hub.browser(), APP, preflight, path)).error).toBe("UNAUTHENTICATED");
  });

  it("does not pass to an unknown host, with a body, from a null origin or through an untrusted proxy", async () => {
    const status = async (host: string, more = {}) =>
      (await verify(hub.browser(), host, { ...preflight, ...more }, "/api/verify/cors")).status;
    expect(await status("other.test")).toBe(401);
    for (const more of [
      { "content-type": "application/json" },
      { origin: "null" },
      { "sec-fetch-mode": "no-cors" },
    ])
      expect(await status(APP, more)).toBe(401);
    hub.configure({ FOYER_TRUSTED_PROXIES: "192.0.2.1" });
    expect(await status(APP)).toBe(401);
  });
});
