import { describe, expect, it, onTestFinished } from "vitest";
import { db, pool } from "@/lib/platform/db/client";
import type { Reply } from "@/test/client";
import { createUser, expireAttempt, flowsOf, queryOf, RETURN_TO, startAt, times, whoIs } from "@/test/flows";
import { HUB, useHub } from "@/test/hub";
import { accountRowCounts } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const { redirectFlow, fromApp } = flowsOf(hub);

function expectError(reply: Reply, error: string, pathname = "/login") {
  expect([reply.status, reply.location?.origin, reply.location?.pathname]).toEqual([303, HUB, pathname]);
  expect(queryOf(reply)).toMatchObject({ error, return_to: RETURN_TO });
  expect(reply.setCookies.join()).not.toContain("foyer-session");
}

describe.each(["google", "apple"] as const)("the redirect flow of %s", (provider) => {
  const other = provider === "google" ? "apple" : "google";
  const flow = (choice = {}, query = {}) => redirectFlow(provider, hub.browser(), choice, query);

  it("ends signed in at the whole return URL", async () => {
    const browser = hub.browser();
    expect((await redirectFlow(provider, browser)).headers.location).toBe(RETURN_TO);
    expect((await browser.get("/api/session")).json.session.method).toBe(provider);
  });

  it("replaces a return URL outside the network, and still signs in", async () => {
    const browser = hub.browser();
    const reply = await redirectFlow(provider, browser, {}, { return_to: "https://evil.test/" });
    expect([reply.headers.location, await whoIs(browser)]).toEqual([`${HUB}/`, expect.any(String)]);
  });

  it("finishes two tabs that started together, each at its own URL", async () => {
    const browser = hub.browser();
    const pages = await times(2, (tab) => startAt(provider, browser, { return_to: `/tab/${tab}` }));
    for (const tab of [1, 0]) {
      expect((await hub.simulated.authorize(browser, pages[tab]!)).headers.location).toBe(
        `${HUB}/tab/${tab}`,
      );
    }
  });

  it("ends the session that the browser had before", async () => {
    const browser = await hub.signedIn();
    await redirectFlow(provider, browser);
    expect(await db().session.count({ where: { userId: browser.user.id } })).toBe(0);
  });

  it("moves to the hub before it starts on a sibling's host", async () => {
    const browser = Object.assign(hub.browser(), { headers: { host: "shop.example.test" } });
    const next = await startAt(provider, browser);
    expect([next.origin, next.pathname, next.searchParams.get("return_to"), browser.cookies.size]).toEqual([
      HUB,
      `/auth/${provider}/start`,
      RETURN_TO,
      0,
    ]);
  });

  it("takes its state once, and only from the browser that began", async () => {
    const [browser, victim] = [hub.browser(), hub.browser()];
    const page = await startAt(provider, browser);
    await startAt(provider, victim);
    expect((await hub.simulated.authorize(victim, page)).error).toBe("INVALID_STATE");
    const replies = await times(10, () => hub.simulated.authorize(browser, page));
    expect(replies.map(({ error }) => error).sort()).toEqual([...Array(9).fill("INVALID_STATE"), undefined]);
  });

  it("refuses the other provider's state, the button's nonce and no state", async () => {
    const browser = hub.browser();
    const page = await startAt(provider, browser);
    const othersState = (await startAt(other, browser)).searchParams.get("state")!;
    for (const state of [othersState, (await browser.post("/api/auth/nonce")).json.nonce, ""]) {
      const url = new URL(page.href.replace(/state=[^&]+/, `state=${state}`));
      expect((await hub.simulated.authorize(browser, url)).error).toBe("INVALID_STATE");
    }
  });

  it("refuses a token with another sign-in's nonce", async () => {
    const browser = hub.browser();
    const page = new URL((await startAt(provider, browser)).href.replace(/nonce=[^&]+/, "nonce=other"));
    expectError(await hub.simulated.authorize(browser, page), `invalid_${provider}_token`);
  });

  describe("keeps the return URL with", () => {
    it("terms_required", async () => expectError(await flow({}, { terms: "" }), "terms_required", "/signup"));

    it("access_denied", async () => expectError(await flow({ cancel: true }), "access_denied"));

    it("email_unverified", async () => {
      expectError(await flow({ claims: { email_verified: "false" } }), "email_unverified");
    });

    it("invalid_state", async () => {
      const browser = hub.browser();
      const page = await startAt(provider, browser);
      await expireAttempt(page.searchParams.get("state")!);
      expectError(await hub.simulated.authorize(browser, page), "invalid_state");
    });

    it("deactivated", async () => {
      const { email } = await createUser({ status: "deactivated" });
      expectError(await flow({ claims: { email } }), "deactivated");
    });

    it("token_exchange_failed", async () => {
      await hub.simulated.control("faults", { endpoint: `${provider}-token`, mode: "fail", times: 1 });
      expectError(await flow(), "token_exchange_failed");
    });

    it("save_failed, and leaves nothing half made", async () => {
      await pool().query('ALTER TABLE "Session" ADD CONSTRAINT broken CHECK (false) NOT VALID');
      onTestFinished(async () => void (await pool().query('ALTER TABLE "Session" DROP CONSTRAINT broken')));
      const [before, email] = [await accountRowCounts(), uniqueEmail()];
      expectError(await flow({ claims: { email } }), "save_failed");
      expect(await accountRowCounts()).toEqual(before);
      expect(await db().mail.count({ where: { recipient: email } })).toBe(0);
      expect(await hub.simulated.mail(email)).toEqual([]);
    });

    it("oauth_disabled, which closes all of its routes and none of the other's", async () => {
      const browser = hub.browser();
      const page = await startAt(provider, browser);
      hub.configure({ [provider === "google" ? "GOOGLE_OAUTH_ENABLED" : "APPLE_ENABLED"]: "false" });
      expectError(await hub.simulated.authorize(browser, page), "oauth_disabled");
      const search = new URLSearchParams({ return_to: RETURN_TO });
      expectError(await browser.get(`/auth/${provider}/start?${search}`), "oauth_disabled");
      for (const route of ["signup", "signin"] as const) {
        expect(await fromApp(provider, route)).toMatchObject({ status: 403, error: "OAUTH_DISABLED" });
      }
      expect((await redirectFlow(other, browser)).headers.location).toBe(RETURN_TO);
    });
  });
});

it("keeps the return URL with userinfo_failed", async () => {
  await hub.simulated.control("faults", { endpoint: "google-userinfo", mode: "fail", times: 1 });
  expectError(await redirectFlow("google", hub.browser(), { claims: { email: null } }), "userinfo_failed");
});

it("never passes on the text of a provider's error", async () => {
  const browser = hub.browser();
  const state = (await startAt("google", browser)).searchParams.get("state");
  const reply = await browser.get(
    `/auth/google/callback?state=${state}&error=call-us&error_description=call-us`,
  );
  expectError(reply, "token_exchange_failed");
  expect(reply.headers.location).not.toContain("call-us");
});
