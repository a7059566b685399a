import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import type { Prisma } from "@/lib/platform/db/generated/client";
import { notices } from "@/lib/platform/db/notices";
import { DAY_MS, fromNow, HOUR_MS, MINUTE_MS } from "@/lib/platform/process/time";
import type { Client } from "@/test/client";
import { createUser, flowsOf, PASSWORD, submitPassword, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { writeActivity } from "./activity";
import { HUB_COOKIE, NETWORK_COOKIE } from "./cookies";

const hub = useHub();
const { withPassword } = flowsOf(hub);

const networkCookie = (browser: Client) => `${NETWORK_COOKIE}=${browser.cookies.get(NETWORK_COOKIE)}`;
const ask = (headers: Record<string, string>) => hub.app().get("/api/session", { headers });
const sessionOf = (userId: string) => db().session.findFirstOrThrow({ where: { userId } });

async function editSession(userId: string, data: Prisma.SessionUpdateInput) {
  await db().session.updateMany({ where: { userId }, data });
  await notices().settle();
}

describe("GET /api/session", () => {
  it("answers the network cookie alone on any host, uncached and without setting a cookie", async () => {
    const browser = await hub.signedIn();
    const reply = await ask({ cookie: networkCookie(browser), host: "hub.internal:3000" });
    expect(reply).toMatchObject({ status: 200, setCookies: [], headers: { "cache-control": "no-store" } });
    expect(reply.json).toMatchObject({ user: browser.user, session: { method: "google" } });
  });

  it("ignores junk beside the real cookie", async () => {
    const browser = await hub.signedIn();
    const junk = `${NETWORK_COOKIE}=junk; g_state={"i_l":0}; =; %ff; ${NETWORK_COOKIE}=Fe26.2*1*%ff`;
    for (const cookie of [`${junk}; ${networkCookie(browser)}`, `${networkCookie(browser)}; ${junk}`]) {
      expect((await ask({ cookie })).json.user.id).toBe(browser.user.id);
    }
    expect((await ask({ cookie: junk })).status).toBe(401);
  });

  it("signs in neither of two users whose cookies arrive together, but one user twice", async () => {
    const [ada, eve] = [await hub.signedIn(), await hub.signedIn()];
    const adaAgain = await hub.signedIn({ email: ada.user.email });
    const both = (...browsers: Client[]) => ask({ cookie: browsers.map(networkCookie).join("; ") });
    expect([(await both(ada, eve)).status, (await both(eve, ada)).status]).toEqual([401, 401]);
    expect((await both(ada, adaAgain)).json.user.id).toBe(ada.user.id);
  });

  it("takes the hub cookie for no network cookie, even when it is cached", async () => {
    const browser = await hub.signedIn();
    expect((await browser.get("/api/account/export")).status).toBe(200);
    expect((await ask({ cookie: `${NETWORK_COOKIE}=${browser.cookies.get(HUB_COOKIE)}` })).status).toBe(401);
  });

  it.each([
    "Bearer foyer_at_",
    "Bearer foyer_st_a b",
    "bearer foyer_sk_\xff",
    `Bearer foyer_at_${"a".repeat(43)}`,
  ])("refuses %j even beside a good cookie", async (authorization) => {
    expect((await ask({ authorization, cookie: networkCookie(await hub.signedIn()) })).status).toBe(401);
  });

  it.each(["Bearer", "Bearer a b", "Bearer \xff", "Bearer eyJ.foyer_at_.x", "Basic YTpi"])(
    "goes by the cookie beside %j, which is not ours",
    async (authorization) => {
      const cookie = networkCookie(await hub.signedIn());
      const [first, cached] = [await ask({ authorization, cookie }), await ask({ authorization, cookie })];
      expect([first.status, cached.status]).toEqual([200, 200]);
      expect((await ask({ authorization })).status).toBe(401);
    },
  );

  it("signs nobody in who brings more cookies than it reads, wherever the real one stands", async () => {
    const [planted, real] = [networkCookie(await hub.signedIn()), networkCookie(await hub.signedIn())];
    const junk = (count: number) => Array.from({ length: count }, (_, index) => `${NETWORK_COOKIE}=${index}`);
    const statusWith = async (...cookies: string[]) => (await ask({ cookie: cookies.join("; ") })).status;
    expect(await statusWith(...junk(15), real)).toBe(200);
    expect(await statusWith(planted, ...junk(15), real)).toBe(401);
    expect(await statusWith(...Array(16).fill(planted), real)).toBe(401);
    expect(await statusWith(real, ...junk(16))).toBe(401);

    const headers = { cookie: [...junk(16), real].join("; ") };
    await hub.browser().post("/api/auth/logout", {}, { headers });
    expect(await statusWith(real)).toBe(401);
  });

  it("gives no membership for a question that names two sites", async () => {
    const browser = await hub.signedIn();
    expect((await browser.get("/api/session?site=hub&site=other")).json.membership).toBeNull();
    expect((await browser.get("/api/session")).json.membership.site).toBe("hub");
  });

  it("sees a deactivation or a deletion that another program made", async () => {
    const [deactivated, deleted] = [await hub.signedIn(), await hub.signedIn()];
    expect([await whoIs(deactivated), await whoIs(deleted)]).toEqual([deactivated.user.id, deleted.user.id]);
    await db().user.update({ where: { id: deactivated.user.id }, data: { status: "deactivated" } });
    await db().user.delete({ where: { id: deleted.user.id } });
    await notices().settle();
    expect([await whoIs(deactivated), await whoIs(deleted)]).toEqual([undefined, undefined]);
  });
});

describe("lifetimes", () => {
  it.each([
    ["1", /Max-Age=7776000/, 90 * DAY_MS],
    ["", /^(?!.*(Max-Age|Expires))/, 12 * HOUR_MS],
  ])('follow "remember me" set to %j', async (remember, attributes, lifetimeMs) => {
    const user = await createUser();
    const before = Date.now();
    const { setCookies } = await submitPassword(hub.browser(), user.email, PASSWORD, { remember });
    expect(setCookies.filter((line) => /^__\w+-foyer-(session|hub)=/.test(line))).toEqual([
      expect.stringMatching(attributes),
      expect.stringMatching(attributes),
    ]);
    const issuedAt = (await sessionOf(user.id)).expiresAt.getTime() - lifetimeMs;
    expect(issuedAt).toBeGreaterThanOrEqual(before);
    expect(issuedAt).toBeLessThanOrEqual(Date.now());
  });

  it.each([
    [false, 2 * HOUR_MS],
    [true, 30 * DAY_MS],
  ])("end an idle session (remembered: %s), and asking does not revive it", async (remember, idleMs) => {
    const browser = await withPassword();
    const { id } = browser.user;
    await editSession(id, { remember, lastActiveAt: fromNow(-idleMs + 10 * MINUTE_MS) });
    expect(await whoIs(browser)).toBe(id);
    await expect.poll(async () => (await sessionOf(id)).lastActiveAt > fromNow(-HOUR_MS)).toBe(true);

    await editSession(id, { lastActiveAt: fromNow(-idleMs) });
    expect(await whoIs(browser)).toBeUndefined();
    await writeActivity();
    expect(await whoIs(browser)).toBeUndefined();
  });

  it("end a busy, cached session at its absolute limit", async () => {
    hub.configure({ FOYER_REMEMBER_LIFETIME: "2s" });
    const browser = await hub.signedIn();
    await expect.poll(() => whoIs(browser)).toBeUndefined();
    expect((await sessionOf(browser.user.id)).expiresAt.getTime()).toBeLessThanOrEqual(Date.now());
  });

  it("cost no write for each check", async () => {
    const browser = await hub.signedIn();
    await editSession(browser.user.id, { lastActiveAt: fromNow(-MINUTE_MS) });
    const before = await sessionOf(browser.user.id);
    for (let checks = 0; checks < 20; checks++) await whoIs(browser);
    await writeActivity();
    expect(await sessionOf(browser.user.id)).toEqual(before);
  });
});

describe("binding", () => {
  const home = { "user-agent": "Home/1", "x-forwarded-for": "2001:db8:0:1::1" };

  it.each([
    [{}, [200, 200, 200]],
    [{ FOYER_SESSION_BIND_USER_AGENT: "true" }, [401, 200, 200]],
    [{ FOYER_SESSION_BIND_ADDRESS: "true" }, [200, 401, 200]],
  ])("with %j answers another agent, another /64 and the same /64 with %j", async (settings, statuses) => {
    const browser = Object.assign(hub.browser(), { headers: home });
    hub.configure({ ...settings, FOYER_TRUSTED_PROXIES: browser.address });
    await hub.simulated.pressGoogleButton(browser);
    const changes = [
      { "user-agent": "Other/1" },
      { "x-forwarded-for": "2001:db8:0:2::1" },
      { "x-forwarded-for": "2001:db8:0:1::2" },
    ];
    for (const path of ["/api/session", "/api/account/export"]) {
      const replies = await Promise.all(changes.map((headers) => browser.get(path, { headers })));
      expect(replies.map(({ status }) => status)).toEqual(statuses);
    }
  });
});
