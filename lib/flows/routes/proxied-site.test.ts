import { expect, it } from "vitest";
import { SITE_COOKIE } from "@/lib/domain/sessions/cookies";
import { Client } from "@/test/client";
import { useHub } from "@/test/hub";
import { addSite } from "@/test/site-api";

const hub = useHub();

async function visit() {
  const [site, browser] = [await addSite(hub), await hub.signedIn()];
  const origin = `https://${site.mapped}`;
  const onSite = new Client(hub.port, origin);
  const startAtOnce = (count: number) =>
    Promise.all(Array.from({ length: count }, (_, tab) => onSite.get(`/auth/foyer/start?return_to=/${tab}`)));
  return { site, browser, origin, onSite, startAtOnce };
}

it("keeps ten cookies when 150 handoffs start at once", async () => {
  const { onSite, startAtOnce } = await visit();
  await startAtOnce(150);
  expect(onSite.cookies.size).toBe(10);
});

it("gives each of ten tabs that start at once a handoff of its own", async () => {
  const { browser, onSite, startAtOnce } = await visit();
  for (const { location } of await startAtOnce(10)) {
    const { setCookies } = await onSite.get((await browser.get(location!)).location!);
    expect(setCookies).toContainEqual(expect.stringContaining(`${SITE_COOKIE}=foyer_st_`));
  }
  expect([...onSite.cookies.keys()]).toEqual([SITE_COOKIE]);
});

it("brings every one of more tabs than that to its page", async () => {
  const { browser, origin, onSite, startAtOnce } = await visit();
  const starts = [...(await startAtOnce(25)).entries()];
  // The oldest have lost their cookie to a later tab, which has not yet come back or has used it up.
  for (const [tab, { location }] of [...starts.slice(0, 5), ...starts.slice(5).reverse()])
    expect((await onSite.get((await browser.get(location!)).location!)).location?.href).toBe(
      `${origin}/${tab}`,
    );
  expect((await onSite.get("/auth/foyer/api/session")).json.user.id).toBe(browser.user.id);
});

it("signs out by the site's own form under Referrer-Policy: no-referrer, and by nobody else's", async () => {
  const { site, browser, onSite } = await visit();
  onSite.cookies.set(SITE_COOKIE, await site.tokenFor(browser));
  const post = (from?: string) =>
    onSite.submit("/auth/foyer/logout", {}, { headers: { origin: "null", "sec-fetch-site": from } });
  for (const from of ["cross-site", "same-site", undefined]) expect((await post(from)).status).toBe(403);
  expect((await browser.get("/api/session")).status).toBe(200);
  expect((await post("same-origin")).status).toBe(303);
  expect((await browser.get("/api/session")).status).toBe(401);
});

it("does not take the network cookie for the site's", async () => {
  const { browser, onSite } = await visit();
  const headers = { cookie: browser.cookieHeader };
  expect((await onSite.get("/auth/foyer/api/session", { headers })).status).toBe(401);
});
