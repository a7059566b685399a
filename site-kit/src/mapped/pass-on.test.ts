import { once } from "node:events";
import { get, type IncomingMessage, type ServerResponse } from "node:http";
import express from "express";
import { expect, it } from "vitest";
import { COOKIE, hangingUp, serve, visit } from "../../test/fake-hub.js";
import { KEY, SIBLING, SITE, SITE_COOKIE, startMappedSite, TOKEN } from "../../test/mapped-site.js";
import { foyerRoutes } from "../node.js";

const OWN = { origin: SITE, cookie: SITE_COOKIE };
const MEMBER = "api/sites/current/members/ada%40example.test";
const AT_HUB = "/api/sites/links/members/ada%40example.test";

it("sends a call on with the person's token alone, and relays no cookie", async () => {
  const site = await startMappedSite({
    [AT_HUB]: (_request, response) =>
      response.writeHead(429, { "set-cookie": "a=1", "retry-after": "9" }).end("{}"),
  });
  const forged = { authorization: "Bearer foyer_sk_guess", "x-forwarded-for": "203.0.113.9" };
  const response = await site.call(`${MEMBER}?a=1`, { ...OWN, ...forged }, "PUT", '{"role":"editor"}');
  const { method, url, headers } = site.calls.at(-1)!;
  expect([method, url, site.bodies.at(-1)]).toEqual(["PUT", `${AT_HUB}?a=1`, '{"role":"editor"}']);
  expect(headers.authorization).toBe(`Bearer ${TOKEN}`);
  expect(JSON.stringify(headers)).not.toMatch(new RegExp(`${KEY}|203\\.0|cookie`));
  expect([response.status, response.headers.get("retry-after"), response.headers.get("set-cookie")]).toEqual([
    429,
    "9",
    null,
  ]);
});

it("asks about its own site, whichever the page names", async () => {
  const site = await startMappedSite();
  await site.call("api/session?site=other.test", OWN);
  expect(site.calls[0]!.url).toBe("/api/session?site=example.link");
});

it.each([
  [401, "GET", MEMBER, {}, undefined],
  [403, "DELETE", MEMBER, { cookie: SITE_COOKIE }, undefined],
  [403, "POST", "api/auth/logout", { ...OWN, origin: "https://www.example.link" }, undefined],
  [405, "GET", "api/auth/logout", OWN, undefined],
  [413, "PUT", MEMBER, OWN, "x".repeat(64 * 1024 + 1)],
  [401, "GET", MEMBER, { cookie: COOKIE }, undefined],
])("answers %i to %s %s without calling the hub", async (status, method, route, headers, body) => {
  const site = await startMappedSite();
  expect([(await site.call(route, headers, method, body)).status, site.calls.length]).toEqual([status, 0]);
});

it.each([
  "handoff",
  "account/export",
  "sites/other",
  "sites/currently",
  "session/",
  "sites/current/../other",
  "sites/current/%2e%2e/other",
  "sites/current/..%2fother",
  "sites/current/..%5cother",
  "sites/current\\..\\other",
  "sites/current/..;/other",
  "sites/current//members",
  "sites/current/%zz",
  "sites/current/%00",
])("passes nothing on to /api/%s", async (path) => {
  const site = await startMappedSite();
  const port = await serve(express().use(foyerRoutes(site.options)));
  const { status } = await visit(port, `/auth/foyer/api/${path}`, { cookie: SITE_COOKIE });
  expect([status, site.calls.length]).toEqual([404, 0]);
});

it("tells a page on the site's sibling host to call the site API directly", async () => {
  const site = await startMappedSite({}, SIBLING);
  expect((await site.call("api/session", { cookie: COOKIE })).status).toBe(200);
  expect(await (await site.call(MEMBER, { cookie: COOKIE })).json()).toMatchObject({
    error: { code: "SIBLING_HOST" },
  });
});

it("answers 503 when the hub is down", async () => {
  const site = await startMappedSite({ "/api/session": hangingUp });
  expect((await site.call("api/session", OWN)).status).toBe(503);
});

it.each([
  ["no body parser", express.Router()],
  ["express.json()", express.json()],
  ["express.raw()", express.raw({ type: "*/*" })],
])("passes a body on, and refuses a large one, after %s", async (_name, parser) => {
  const site = await startMappedSite();
  const port = await serve(express().use(parser, foyerRoutes({ ...site.options, siteOrigin: SITE })));
  const headers = { ...OWN, "content-type": "application/json" };
  const put = (role: string) =>
    fetch(`http://127.0.0.1:${port}/auth/foyer/${MEMBER}`, {
      method: "PUT",
      headers,
      body: JSON.stringify({ role }),
    });
  expect((await put("editor")).status).toBe(200);
  expect((await put("x".repeat(64 * 1024))).status).toBe(413);
  expect(site.bodies.filter(Boolean)).toEqual(['{"role":"editor"}']);
});

it("streams events as they come, and hangs up on the hub when the page does", async () => {
  let stream: ServerResponse | undefined;
  const site = await startMappedSite({
    "/api/events": (_request, response) => (stream = response).write("first"),
  });
  const port = await serve(express().use(foyerRoutes(site.options)));
  const request = get(`http://127.0.0.1:${port}/auth/foyer/api/events`, { headers: OWN });
  const [response] = (await once(request, "response")) as [IncomingMessage];
  expect(String(await once(response, "data"))).toBe("first");
  stream!.write("second");
  expect(String(await once(response, "data"))).toBe("second");
  response.destroy();
  await once(stream!, "close");
});
