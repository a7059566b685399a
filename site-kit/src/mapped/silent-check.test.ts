import { expect, it } from "vitest";
import { answering, hangingUp } from "../../test/fake-hub.js";
import {
  cookiesFrom,
  locationOf,
  refusing,
  SITE,
  SITE_COOKIE,
  startMappedSite,
} from "../../test/mapped-site.js";
import { silentCheck } from "../index.js";

const opening = (headers = {}, path = "/bio", method = "GET") =>
  new Request(SITE + path, { method, headers: { "sec-fetch-dest": "document", ...headers } });

it("checks a new visitor once, and once more if the token that came of it is dead", async () => {
  const { options, call } = await startMappedSite();
  const first = (await silentCheck(opening(), options))!;
  const cookie = cookiesFrom(first);
  expect(
    locationOf(await call(`check${locationOf(first).search}`, { cookie })).searchParams.get("silent"),
  ).toBe("1");
  expect(await silentCheck(opening({ cookie }), options)).toBeUndefined();

  const dead = "__Host-foyer-site=foyer_st_dead";
  const second = (await silentCheck(opening({ cookie: `${cookie}; ${dead}` }), options))!;
  expect(await silentCheck(opening({ cookie: `${cookiesFrom(second)}; ${dead}` }), options)).toBeUndefined();
});

it.each([
  ["someone signed in", opening({ cookie: SITE_COOKIE })],
  ["a frame", opening({ "sec-fetch-dest": "iframe" })],
  ["a fetch", opening({ "sec-fetch-dest": "empty" })],
  ["a prefetch", opening({ "sec-purpose": "prefetch" })],
  ["a plain HTTP client", new Request(SITE, { headers: { accept: "text/html" } })],
  ["a form", opening({}, "/", "POST")],
  ["the kit's own routes", opening({}, "/auth/foyer/callback")],
  ["a URL too long to return to", opening({}, `/${"a".repeat(4096)}`)],
  ["a URL that says it was checked", opening({}, "/?foyer_checked=1")],
])("leaves %s alone", async (_name, request) => {
  expect(await silentCheck(request, (await startMappedSite()).options)).toBeUndefined();
});

it.each([
  ["is down", hangingUp],
  ["refuses the key", refusing(401, "INVALID_SITE_KEY")],
  ["does not know the host", answering(200, { slug: "other", hosts: ["other.test"] })],
])("sends nobody to a hub that %s", async (_name, hub) => {
  const { options, call } = await startMappedSite({ "/api/sites/current": hub });
  const first = (await silentCheck(opening(), options))!;
  const second = await call(`check${locationOf(first).search}`, { cookie: cookiesFrom(first) });
  expect(locationOf(second).href).toBe(`${SITE}/bio`);
});
