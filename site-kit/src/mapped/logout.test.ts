import { expect, it } from "vitest";
import { COOKIE, hangingUp, returnToOf } from "../../test/fake-hub.js";
import {
  cookiesFrom,
  locationOf,
  refusing,
  SIBLING,
  SITE,
  SITE_COOKIE,
  startMappedSite,
  TOKEN,
} from "../../test/mapped-site.js";

const OWN = { origin: SITE, cookie: SITE_COOKIE };

it("ends the hub's session with the token, clears the cookie and returns", async () => {
  const site = await startMappedSite();
  const response = await site.call("logout?return_to=/bio", OWN, "POST");
  expect(site.calls.at(-1)!.url).toBe("/api/auth/logout");
  expect(site.calls.at(-1)!.headers.authorization).toBe(`Bearer ${TOKEN}`);
  expect([response.status, locationOf(response).href]).toEqual([303, `${SITE}/bio`]);
  expect(cookiesFrom(response)).toContain("__Host-foyer-site=;");
});

it.each([
  ["GET", SITE, 200],
  ["POST", "https://www.example.link", 403],
  ["POST", "null", 403],
  ["POST", "", 403],
])("only shows a button for a %s from %j", async (method, origin, status) => {
  const site = await startMappedSite();
  const response = await site.call("logout", { ...OWN, origin }, method);
  expect([response.status, site.calls.length, cookiesFrom(response)]).toEqual([status, 0, ""]);
  expect(await response.text()).toContain('<form method="post"');
});

it.each([
  ["null", "same-origin", 303],
  ["null", "same-site", 403],
  ["null", "cross-site", 403],
  ["null", "none", 403],
  ["https://www.example.link", "same-origin", 403],
])("answers a form with Origin %s from a %s page with %i", async (origin, from, status) => {
  const site = await startMappedSite();
  const headers = { ...OWN, origin, "sec-fetch-site": from };
  expect((await site.call("logout", headers, "POST")).status).toBe(status);
  expect((await site.call("api/sites/current/join", headers, "POST")).status).toBe(
    status === 303 ? 200 : 403,
  );
});

it("leaves for the hub by a page of its own, since form-action would stop a redirect", async () => {
  const site = await startMappedSite();
  const response = await site.call("logout", { origin: SITE, "sec-fetch-mode": "navigate" }, "POST");
  expect(await response.text()).toContain('content="0; url=https://id.example.test/logout?return_to=');
});

it("says that the session goes on when the hub is down, and keeps the cookie", async () => {
  const response = await (
    await startMappedSite({ "/api/auth/logout": hangingUp })
  ).call("logout", OWN, "POST");
  expect([response.status, cookiesFrom(response)]).toEqual([503, ""]);
  expect(await response.text()).toContain("You are not signed out");
});

it("lets the hub look for a newer session when the token is dead", async () => {
  const site = await startMappedSite({ "/api/auth/logout": refusing(401, "UNAUTHENTICATED") });
  const { href } = locationOf(await site.call("logout?return_to=/bio", OWN, "POST"));
  expect(href).toContain("https://id.example.test/logout?");
  expect(returnToOf(href)).toBe(`${SITE}/bio`);
});

it("signs out with the network cookie on a sibling host", async () => {
  const site = await startMappedSite({}, SIBLING);
  await site.call("logout", { origin: SIBLING, cookie: `mine=1; ${COOKIE}` }, "POST");
  expect(site.calls.at(-1)!.headers).toMatchObject({ cookie: COOKIE, origin: SIBLING });
});
