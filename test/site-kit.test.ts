// The kit before a real hub: whose roles and tokens count on a site's server.
import { once } from "node:events";
import { connect as connectHttp2, createServer as createHttp2Server } from "node:http2";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import express from "express";
import { can, getSession, handleFoyerRoute, requireCapability, siteApi, type FoyerOptions } from "foyer-site";
import * as node from "foyer-site/node";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { addHost, createSite } from "@/lib/flows/admin/sites";
import { siteSettings } from "@/lib/flows/admin/snippets";
import { currentSites } from "@/lib/domain/network/directory";
import { answering, ANSWER, COOKIE, serve, startFakeHub } from "@/site-kit/test/fake-hub";
import { Client } from "./client";
import { bearer, flowsOf, whoIs } from "./flows";
import { HUB, listenOnLoopback, useHub } from "./hub";
import { addSite, settled } from "./site-api";

const hub = useHub();
const { fromApp } = flowsOf(hub);
const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
beforeEach(() => void warn.mockClear());
afterEach(() => void vi.unstubAllEnvs());

const keyless = () => ({ hubOrigin: HUB, hubInternalUrl: `http://127.0.0.1:${hub.port}`, timeoutMs: 30_000 });
const at = (host: string, headers: Record<string, string>, path = "/", method = "GET") =>
  new Request(`http://localhost${path}`, { method, headers: { host, ...headers } });
const siteCookie = (token: string) => ({ cookie: `__Host-foyer-site=${token}` });

/** A members-only site with its key, and someone who is no member there but an admin of another site. */
async function twoSites() {
  const [own, other] = [await addSite(hub, "members-only"), await addSite(hub)];
  const outsider = await other.member("admin");
  const options = { ...keyless(), siteKey: own.key, mapped: true };
  return { own, other, outsider, options, cookie: { cookie: outsider.cookieHeader } };
}

function guarded(options: FoyerOptions) {
  return express().get("/", node.requireCapability("read", options), (_request, response) => {
    response.send("let in");
  });
}

describe("a Host that cannot be read", () => {
  it.each([
    "studio.example.test:99999",
    "studio.example.test:x",
    "",
    "a b",
    "/hub",
    "@hub",
    "%68ub",
    "a.test, b.test",
  ])("is refused: %j", async (host) => {
    const request = at(host, { cookie: (await hub.signedIn()).cookieHeader });
    expect(await getSession(request, keyless())).toEqual({ status: "unavailable", reason: "bad-host" });
    expect(await getSession(request.headers, keyless())).toMatchObject({ reason: "bad-host" });
    expect(await requireCapability(request, "read", keyless())).toMatchObject({ status: 400 });
  });

  it.each([
    ["is missing", ""],
    ["comes twice", "Host: id.example.test\r\nHost: studio.example.test\r\n"],
  ])("is refused when it %s", async (_name, lines) => {
    const { cookieHeader } = await hub.signedIn();
    const socket = connect(await serve(guarded(keyless())), "127.0.0.1");
    socket.write(`GET / HTTP/1.0\r\n${lines}Cookie: ${cookieHeader}\r\n\r\n`);
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400/);
  });

  it("is not what an HTTP/2 request has", async () => {
    const site = await addSite(hub);
    const { cookieHeader: cookie } = await site.member("editor");
    const server = createHttp2Server(async (request, response) =>
      response.end(JSON.stringify(await node.getSession(request as never, keyless()))),
    );
    const client = connectHttp2(`http://127.0.0.1:${await listenOnLoopback(server as never)}`);
    onTestFinished(async () => void (client.close(), await once(server.close(), "close")));
    const answer = JSON.parse(await text(client.request({ ":authority": site.sibling, cookie })));
    expect(answer.membership.role).toBe("editor");
  });

  it("leaves headers that a program made without one a user, but only the key's site's roles and tokens", async () => {
    const { own, other, outsider, options, cookie } = await twoSites();
    expect(await getSession(new Headers(cookie), keyless())).toMatchObject({
      status: "signed-in",
      membership: null,
    });
    const token = new Headers(siteCookie(await other.tokenFor(outsider)));
    for (const siteKey of [undefined, own.key])
      expect((await getSession(token, { ...options, siteKey })).status).toBe("signed-out");
    expect(can(await getSession(token, { ...options, siteKey: other.key }), "manage_members")).toBe(true);
  });
});

describe("a server with a key", () => {
  it("gives no role of another site that Host names, and logs how to serve both", async () => {
    const { own, other, outsider, options, cookie } = await twoSites();
    const { tokens, user } = (await fromApp("google", "signup")).json;
    for (const host of [other.sibling, other.slug, "id.example.test"]) {
      const asSibling = { ...options, mapped: false };
      expect(await getSession(at(host, cookie), asSibling)).toMatchObject({
        user: { id: outsider.id },
        membership: null,
      });
      const fromAnApp = at(host, { authorization: `Bearer ${tokens.accessToken}` });
      expect(await getSession(fromAnApp, asSibling)).toMatchObject({
        user: { id: user.id },
        membership: null,
      });
    }
    expect(warn).toHaveBeenCalledTimes(3);
    expect(warn.mock.calls[0]![0]).toMatch(
      new RegExp(`add-host ${own.slug} ${other.sibling}.*FOYER_SITE_HOSTS`),
    );
    expect(String(warn.mock.calls)).not.toContain(own.key);
  });

  it.each(["a member", "no member"])(
    "refuses the token of another site, held by %s there",
    async (standing) => {
      const { own, options } = await twoSites();
      const other = await addSite(hub, standing === "a member" ? "open" : "members-only");
      const person = await hub.signedIn();
      const token = await other.tokenFor(person);
      for (const host of [other.mapped, own.mapped]) {
        for (const headers of [siteCookie(token), { authorization: `Bearer ${token}` }])
          expect((await getSession(at(host, headers), options)).status).toBe("signed-out");

        const headers = { ...siteCookie(token), origin: `https://${host}` };
        const call = async (route: string, method?: string) =>
          (await handleFoyerRoute(at(host, headers, `/auth/foyer/${route}`, method), options)).status;
        expect([
          await call("api/session"),
          await call("api/events"),
          await call("api/sites/current/me"),
        ]).toEqual([401, 401, 403]);
        expect([await call("api/auth/logout", "POST"), await call("logout", "POST")]).toEqual([401, 303]);
      }
      expect(await whoIs(person)).toBe(person.user.id);
    },
  );

  it("serves each of its site's hosts, also one that is added later, and knows a non-member there", async () => {
    const { own, outsider, options } = await twoSites();
    const member = await own.member("editor");
    const token = siteCookie(await own.tokenFor(member));
    for (const host of [own.mapped, `www.${own.mapped}:8443`, `${own.mapped.toUpperCase()}.`])
      expect(can(await getSession(at(host, token), options), "edit_posts")).toBe(true);
    expect(
      can(await getSession(at(own.sibling, { cookie: member.cookieHeader }), options), "edit_posts"),
    ).toBe(true);

    await settled(addHost(COMMAND_LINE, await own.record(), `later.${own.mapped}`));
    expect(can(await getSession(at(`later.${own.mapped}`, token), options), "edit_posts")).toBe(true);
    const visit = at(own.mapped, siteCookie(await own.tokenFor(outsider)));
    expect(await getSession(visit, options)).toMatchObject({ user: { id: outsider.id }, membership: null });
    expect(warn).not.toHaveBeenCalled();
  });

  it("goes on when its key is replaced, but gives no roles if the hub never knew the key", async () => {
    const { own, options } = await twoSites();
    const member = await own.member("editor");
    const visit = at(own.sibling, { cookie: member.cookieHeader });
    const byToken = at(own.mapped, siteCookie(await own.tokenFor(member)));
    await getSession(visit, options);
    const { key: neverUsed } = await siteApi(options).rotateKey();
    await siteApi({ ...options, siteKey: neverUsed }).rotateKey();
    expect(can(await getSession(visit, options), "read")).toBe(true);

    for (const siteKey of [neverUsed, "THE_SITE_KEY"]) {
      expect(await getSession(visit, { ...options, siteKey })).toMatchObject({
        status: "signed-in",
        membership: null,
      });
      expect((await getSession(byToken, { ...options, siteKey })).status).toBe("signed-out");
    }
    expect(warn.mock.calls).toEqual(
      Array(2).fill([expect.stringContaining("does not accept this site's key")]),
    );
  });

  it("is unavailable while the hub cannot name the key's site, and then asks only once", async () => {
    let site = answering(503);
    const session = answering(200, {
      ...ANSWER,
      membership: { site: "s", role: "r", capabilities: [], teams: [] },
    });
    const fake = await startFakeHub((request, response) =>
      (request.headers.cookie ? session : site)(request, response),
    );
    const ask = () =>
      getSession(at("s.example.test", { cookie: COOKIE }), { ...fake.options, siteKey: "foyer_sk_s" });
    expect(await ask()).toEqual({ status: "unavailable", reason: "hub-error" });
    site = answering(200, { slug: "s" });
    expect([...(await Promise.all([ask(), ask()])), await ask()]).toMatchObject(
      Array(3).fill({ status: "signed-in" }),
    );
    expect(fake.calls.filter(({ url }) => url === "/api/sites/current")).toHaveLength(2);
  });

  it("does not take over the answer of an earlier middleware that had no key", async () => {
    const { other, options, cookie } = await twoSites();
    const port = await serve(express().use(node.loadSession(keyless()), guarded(options)));
    expect((await new Client(port, `https://${other.sibling}`).get("/", { headers: cookie })).status).toBe(
      403,
    );
  });
});

it("takes an app's site token on each host of its own site, and on no other site", async () => {
  const [own, other] = [await addSite(hub), await addSite(hub, "members-only")];
  const { tokens, user } = (await fromApp("google", "signup")).json;
  for (const [site, elsewhere] of [
    [own, other],
    [other, own],
  ] as const) {
    const { json } = await hub
      .app()
      .post("/api/auth/site-token", { site: site.slug }, bearer(tokens.accessToken));
    const ask = (host: string, siteKey?: string) =>
      getSession(at(host, bearer(json.accessToken).headers), {
        ...keyless(),
        siteKey,
        mapped: !host.endsWith(".example.test"),
      });
    const membership = site === own ? { site: own.slug } : null;
    for (const kind of ["sibling", "mapped"] as const) {
      for (const key of [site.key, undefined])
        expect(await ask(site[kind], key)).toMatchObject({ user: { id: user.id }, membership });
      const refused = [
        await ask(elsewhere[kind]),
        await ask(elsewhere[kind], elsewhere.key),
        await ask(site[kind], elsewhere.key),
      ];
      expect(refused).toEqual(Array(3).fill({ status: "signed-out" }));
    }
  }
});

describe("a server that names its hosts", () => {
  it("gives each its own site's roles whatever the key, and refuses any other host", async () => {
    const { own, other, options, cookie } = await twoSites();
    vi.stubEnv("FOYER_SITE_HOSTS", `${own.sibling}, ${other.sibling.toUpperCase()}:8443,*.${own.mapped}`);
    const status = async (host: string) => {
      const outcome = await requireCapability(at(host, cookie), "read", { ...options, mapped: false });
      return outcome instanceof Response ? outcome.status : 200;
    };
    const hosts = [other.sibling, own.sibling, `www.${own.mapped}`, other.mapped, `x${own.mapped}`];
    expect(await Promise.all(hosts.map(status))).toEqual([200, 403, 403, 400, 400]);
    expect(warn.mock.calls).toEqual(Array(2).fill([expect.stringContaining("FOYER_SITE_HOSTS")]));
    expect((await handleFoyerRoute(at(other.mapped, {}, "/auth/foyer/start"), options)).status).toBe(400);
  });
});

it("lets the hub say that a mapped host beside the parent domain gets no network cookie", async () => {
  const { cookieHeader: cookie } = await hub.signedIn();
  const status = async (host: string) =>
    (await getSession(at(host, { cookie }), { ...keyless(), mapped: true })).status;
  expect(await status("links.example.test")).toBe("signed-in");
  hub.configure({ FOYER_COOKIE_DOMAIN: "id.example.test" });
  expect([await status("links.example.test"), await status("a.id.example.test")]).toEqual([
    "signed-out",
    "signed-in",
  ]);
});

it("gives a site with one host its origin in the console's settings, and one with several none", async () => {
  const { slug, key } = await settled(createSite(COMMAND_LINE, { name: "One", hosts: ["one.example.test"] }));
  expect(siteSettings((await currentSites()).require(slug), key)).toBe(
    `FOYER_ORIGIN=${HUB}\nFOYER_SITE_ORIGIN=https://one.example.test\nFOYER_SITE_KEY=${key}`,
  );
  expect(siteSettings(await (await addSite(hub)).record(), key)).not.toContain("FOYER_SITE_ORIGIN");
});
