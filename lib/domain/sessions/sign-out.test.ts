import fc from "fast-check";
import { expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { readBrowser } from "@/lib/platform/http/client";
import { fromNow, HOUR_MS } from "@/lib/platform/process/time";
import { listenForEvents } from "@/test/events";
import { bearer, flowsOf, RETURN_TO, times, whoIs } from "@/test/flows";
import { HUB, useHub } from "@/test/hub";
import { HOSTILE_RETURN_URLS, urlLikeText } from "@/test/urls";
import { writeActivity } from "./activity";
import { browserCredentials, checkSession } from "./check";
import { openEventStream } from "./event-stream";

const hub = useHub();
const { fromApp } = flowsOf(hub);

it("clears both cookies with the attributes that set them, and the host-only twin", async () => {
  const reply = await (await hub.signedIn()).post("/api/auth/logout");
  expect(reply.status).toBe(204);
  expect(reply.setCookies).toEqual([
    "__Secure-foyer-session=; Max-Age=0; Domain=example.test; Path=/; HttpOnly; Secure; SameSite=Lax",
    "__Secure-foyer-session=; Max-Age=0; Path=/; HttpOnly; Secure; SameSite=Lax",
    "__Host-foyer-hub=; Max-Age=0; Path=/; HttpOnly; Secure; SameSite=Lax",
    expect.stringMatching(/^__Host-foyer-signed-out=1;/),
  ]);
});

it("ends a copied cookie at once, and leaves the person's other browser alone", async () => {
  const browser = await hub.signedIn();
  const other = await hub.signedIn({ email: browser.user.email });
  const copy = Object.assign(hub.browser(), { cookies: new Map(browser.cookies) });
  expect(await whoIs(copy)).toBe(browser.user.id);
  await browser.post("/api/auth/logout");
  expect([await whoIs(copy), await whoIs(other)]).toEqual([undefined, browser.user.id]);
  expect((await copy.get("/auth/continue")).location?.pathname).toBe("/login");
  expect((await browser.post("/api/auth/logout")).status).toBe(204);
});

it("is not undone by checks that are in flight", async () => {
  const browser = await hub.signedIn();
  const where = { userId: browser.user.id };
  const copy = Object.assign(hub.browser(), { cookies: new Map(browser.cookies) });
  await db().session.updateMany({ where, data: { lastActiveAt: fromNow(-HOUR_MS) } });
  await notices().settle();
  const [checks] = await Promise.all([
    times(40, () => copy.get("/api/session")),
    browser.post("/api/auth/logout"),
  ]);
  await writeActivity();
  expect(checks.flatMap(({ setCookies }) => setCookies)).toEqual([]);
  expect([await whoIs(copy), await db().session.count({ where })]).toEqual([undefined, 0]);
});

it.each([false, true])("lets an app sign out by its token (everywhere: %s)", async (everywhere) => {
  const browser = await hub.signedIn();
  const { tokens } = (await fromApp("google", "signin", { email: browser.user.email })).json;
  const app = hub.app();
  expect((await app.post("/api/auth/logout", { everywhere }, bearer(tokens.accessToken))).status).toBe(204);
  expect(await whoIs(app, tokens.accessToken)).toBeUndefined();
  expect((await app.post("/api/auth/refresh", tokens)).status).toBe(401);
  expect(await whoIs(browser)).toBe(everywhere ? undefined : browser.user.id);
});

it("signs out everywhere for this person only", async () => {
  const [browser, stranger] = [await hub.signedIn(), await hub.signedIn()];
  const { tokens } = (await fromApp("google", "signin", { email: browser.user.email })).json;
  await browser.submit("/forms/sign-out", { everywhere: "1" });
  expect([await whoIs(hub.app(), tokens.accessToken), await whoIs(stranger)]).toEqual([
    undefined,
    stranger.user.id,
  ]);
});

it("does not let a made-up bearer token stand in for the Origin check", async () => {
  const browser = await hub.signedIn();
  const headers = { origin: "https://evil.test", authorization: "Bearer x" };
  expect((await browser.post("/api/auth/logout", {}, { headers })).status).toBe(401);
  expect(await whoIs(browser)).toBe(browser.user.id);
});

it("returns to a URL inside the network, whatever is asked for", async () => {
  const browser = hub.browser();
  const landing = async (return_to: string) =>
    (await browser.submit("/forms/sign-out", { return_to })).headers.location;
  expect(await landing(RETURN_TO)).toBe(RETURN_TO);
  for (const url of HOSTILE_RETURN_URLS) expect(await landing(url)).toBe(`${HUB}/login?done=signedOut`);
  await fc.assert(
    fc.asyncProperty(urlLikeText, async (text) => {
      expect(await landing(text)).toMatch(/^https:\/\/([\w-]+\.)*example\.test(:\d+)?\//);
    }),
    { seed: 2026, numRuns: 150 },
  );
});

it("tells the person's open pages, and ends their streams", async () => {
  const browser = await hub.signedIn();
  const page = await listenForEvents(browser);
  await browser.post("/api/auth/logout");
  await expect.poll(page.events).toEqual(['ready {"referralCount":0}', "signed-out {}"]);
  await expect.poll(() => page.response.complete).toBe(true);
  expect((await browser.get("/api/events")).status).toBe(401);
});

it("gives one person twenty event streams, and a place back when one closes", async () => {
  const browser = await hub.signedIn();
  const nextStatus = async () => (await listenForEvents(browser)).response.statusCode;
  const [first] = await times(20, () => listenForEvents(browser));
  expect(await nextStatus()).toBe(429);
  first!.close();
  await expect.poll(nextStatus).toBe(200);
});

it("keeps no place for a page that left before its stream opened", async () => {
  const browser = await hub.signedIn();
  const credentials = browserCredentials(readBrowser(new Headers({ cookie: browser.cookieHeader })));
  const session = (await checkSession(credentials, "events"))!;
  for (let pages = 0; pages < 20; pages++) openEventStream(session, credentials, AbortSignal.abort());
  expect((await listenForEvents(browser)).response.statusCode).toBe(200);
});

it("stops a site that keeps sending a signed-in browser back", async () => {
  const browser = await hub.signedIn();
  const hop = () => browser.get(`/auth/continue?${new URLSearchParams({ return_to: RETURN_TO })}`);
  for (let hops = 0; hops < 3; hops++) expect((await hop()).headers.location).toBe(RETURN_TO);
  expect((await hop()).error).toBe("REDIRECT_LOOP");
});
