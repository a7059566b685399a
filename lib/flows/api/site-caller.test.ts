import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { createUser, setNetworkAdmin } from "@/lib/flows/admin/users";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import { HUB_COOKIE } from "@/lib/domain/sessions/cookies";
import { HUB, useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";
import { addSite, bearer, pageApi, settled, siteApi } from "@/test/site-api";
import { SITE_ENDPOINTS } from "./site-endpoints";

const hub = useHub();
const withBearer = (token: string, site = "current") => siteApi(hub.app(), site, bearer(token).headers);

const EVERY_ROUTE = SITE_ENDPOINTS.map(({ method, path }) => {
  const below = path.replace("/api/sites/{site}", "").replace(/\{\w+\}/g, "some");
  return `${method} ${below || "/"}`;
});

async function errorsOnEveryRoute(api: ReturnType<typeof siteApi>, routes = EVERY_ROUTE) {
  const errors = new Set();
  for (const route of routes) errors.add((await api(route)).error);
  return [...errors];
}

async function networkAdmin() {
  const browser = await hub.signedIn();
  await settled(setNetworkAdmin(COMMAND_LINE, browser.user.id, true));
  return browser;
}

describe("a site's key", () => {
  it("is stored only as a hash", async () => {
    const site = await addSite(hub);
    const rows = await db().siteKey.findMany({ where: { site: { slug: site.slug } } });
    expect(rows).toMatchObject([{ hash: hashToken(site.key) }]);
    expect(JSON.stringify([rows, await db().auditEvent.findMany()])).not.toContain(site.key.slice(9, 30));
    expect((await withBearer(`foyer_sk_${rows[0]!.hash}`)("GET /")).error).toBe("INVALID_SITE_KEY");
  });

  it("names its site by slug, by host or as current", async () => {
    const site = await addSite(hub);
    for (const name of [site.slug, site.mapped, "current"])
      expect((await withBearer(site.key, name)("GET /")).json.slug).toBe(site.slug);
  });

  it("reaches no other site by any route, nor learns which exist", async () => {
    const [own, other] = [await addSite(hub), await addSite(hub)];
    for (const name of [other.slug, other.mapped, (await other.record()).id, "hub", "no-such-site"])
      expect(await errorsOnEveryRoute(withBearer(own.key, name))).toEqual(["FORBIDDEN"]);
  });

  it("does not see or change another site's member through its own site", async () => {
    const [own, other] = [await addSite(hub), await addSite(hub)];
    const person = await other.member("editor");
    const routes = [
      "GET /members/X",
      "DELETE /members/X",
      "GET /members/X/metadata",
      "PATCH /members/X/metadata",
    ];
    expect(
      await errorsOnEveryRoute(
        own.api,
        routes.map((route) => route.replace("X", person.id)),
      ),
    ).toEqual(["MEMBER_NOT_FOUND"]);
    expect((await other.membershipOf(person)).role).toBe("editor");
  });

  it("is nobody's session", async () => {
    const site = await addSite(hub);
    expect((await hub.app().get("/api/session", bearer(site.key))).status).toBe(401);
    expect((await site.api("GET /me")).error).toBe("FORBIDDEN");
  });

  it("stops working once it is replaced", async () => {
    const site = await addSite(hub);
    const { key } = (await site.api("POST /key")).json;
    expect(await errorsOnEveryRoute(site.api)).toEqual(["INVALID_SITE_KEY"]);
    expect((await withBearer(key)("GET /")).status).toBe(200);
  });

  it("works through its grace period, but cannot make itself a successor", async () => {
    const site = await addSite(hub);
    const { key } = (await site.api("POST /key", { graceSeconds: 3600 })).json;
    expect((await site.api("GET /members")).status).toBe(200);
    expect((await site.api("POST /key")).error).toBe("FORBIDDEN");
    await db().siteKey.update({ where: { hash: hashToken(site.key) }, data: { expiresAt: new Date() } });
    expect((await site.api("GET /members")).error).toBe("INVALID_SITE_KEY");
    expect((await withBearer(key)("GET /")).status).toBe(200);
  });

  it("cannot outlast its replacement by holding a request's body back", async () => {
    const site = await addSite(hub);
    const path = `/api/sites/${site.slug}/roles/late`;
    const held = request({
      host: "127.0.0.1",
      port: hub.port,
      method: "PUT",
      path,
      agent: false,
      ...bearer(site.key),
    });
    await new Promise((resolve) => held.write('{"capabilities":', resolve));
    await site.api("GET /");
    await site.api("POST /key");
    const [response] = await once(held.end("[]}"), "response");
    expect(response.resume().statusCode).toBe(401);
  });
});

describe("a sibling's page", () => {
  it("passes the preflight and reads answers, errors included", async () => {
    const site = await addSite(hub);
    const origin = `https://${site.sibling}`;
    const cors = {
      "access-control-allow-origin": origin,
      "access-control-allow-credentials": "true",
      vary: "Origin",
    };
    for (const path of ["/api/session", "/api/csrf", "/api/sites/current/me"]) {
      const preflight = await hub.browser().send(path, { method: "OPTIONS", headers: { origin } });
      expect(preflight.headers).toMatchObject({
        ...cors,
        "access-control-allow-headers": expect.stringContaining("x-csrf-token"),
      });
      expect(await hub.browser().get(path, { headers: { origin } })).toMatchObject({
        status: 401,
        headers: cors,
      });
    }
  });

  it("is the only kind of page that may read them", async () => {
    const [site, browser] = [await addSite(hub), await networkAdmin()];
    const origins = [
      `https://${site.mapped}`,
      `http://${site.sibling}`,
      "https://notexample.test",
      "https://example.test.other.test",
      "null",
    ];
    for (const origin of origins) {
      for (const path of ["/api/session", "/api/csrf", `/api/sites/${site.slug}/members`])
        expect(
          (await browser.get(path, { headers: { origin } })).headers["access-control-allow-origin"],
        ).toBeUndefined();
      expect((await siteApi(browser, site.slug, { origin })("GET /members")).error).toBe(
        "ORIGIN_NOT_ALLOWED",
      );
    }
  });

  it("writes only with the token of its own origin and session", async () => {
    const site = await addSite(hub);
    const [admin, other] = [await site.member("admin"), await hub.signedIn()];
    const origin = `https://${site.sibling}`;
    const tokenOf = async (browser, from) =>
      (await browser.get("/api/csrf", { headers: { origin: from } })).json.csrfToken;
    const writes = EVERY_ROUTE.filter((route) => !route.startsWith("GET"));
    const wrong = [
      { origin },
      { origin, "x-csrf-token": await tokenOf(other, origin) },
      { origin, "x-csrf-token": await tokenOf(admin, "https://blog.example.test") },
      { origin: undefined, "x-csrf-token": await tokenOf(admin, HUB) },
    ];
    for (const headers of wrong)
      expect(await errorsOnEveryRoute(siteApi(admin, "current", headers), writes)).toEqual([
        "INVALID_CSRF_TOKEN",
      ]);
    expect(
      (await (await pageApi(admin, "current", origin))("PUT /teams/band", { name: "Band" })).status,
    ).toBe(200);
  });

  it("is confined to its own site, even when a network admin visits it", async () => {
    const [own, other, admin] = [await addSite(hub), await addSite(hub), await networkAdmin()];
    const origin = `https://${own.sibling}`;
    for (const name of [other.slug, "hub"])
      expect(await errorsOnEveryRoute(await pageApi(admin, name, origin))).toEqual(["FORBIDDEN"]);
    expect(await errorsOnEveryRoute(await pageApi(admin, own.slug, "https://blog.example.test"))).toEqual([
      "UNREGISTERED_HOST",
    ]);
    expect((await (await pageApi(admin, own.slug, origin))("POST /key")).error).toBe("FORBIDDEN");
    expect((await (await pageApi(admin, other.slug))("GET /members")).status).toBe(200);
  });
});

describe("other credentials", () => {
  it("manages nothing with the network cookie alone, which any sibling's server sees", async () => {
    const [site, admin] = [await addSite(hub), await networkAdmin()];
    const api = await pageApi(admin, site.slug);
    admin.cookies.delete(HUB_COOKIE);
    expect((await admin.get("/api/session")).status).toBe(200);
    expect((await admin.get("/api/csrf")).status).toBe(401);
    expect(await errorsOnEveryRoute(api)).toEqual(["UNAUTHENTICATED"]);
  });

  it("confines a mapped site's token to that site, even a network admin's", async () => {
    const [own, other] = [await addSite(hub), await addSite(hub)];
    const token = await own.tokenFor(await networkAdmin());
    expect((await withBearer(token)("GET /members")).status).toBe(200);
    expect(await errorsOnEveryRoute(withBearer(token, other.slug))).toEqual(["FORBIDDEN"]);
  });

  it("gives an app's token what its user holds", async () => {
    const [own, other] = [await addSite(hub), await addSite(hub)];
    const [login, password] = [uniqueEmail(), "a long way to walk"];
    await createUser(COMMAND_LINE, { email: login, password });
    await own.api(`PUT /members/${login}`, { role: "admin" });
    const { tokens } = (await hub.app().post("/api/auth/password/signin", { login, password })).json;
    expect((await withBearer(tokens.accessToken, own.slug)("GET /members")).status).toBe(200);
    expect((await withBearer(tokens.accessToken, other.slug)("GET /members")).error).toBe("FORBIDDEN");
    expect((await withBearer(tokens.refreshToken, own.slug)("GET /members")).status).toBe(401);
  });
});
