import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import de from "@/messages/de.json";
import { createUser, PASSWORD, submitPassword, whoIs } from "@/test/flows";
import { HUB, useHub } from "@/test/hub";
import { accountRowCounts } from "@/test/records";

const hub = useHub();

describe("forwarded headers", () => {
  async function recordedAddress(headers: Record<string, string>, trusted: (peer: string) => string) {
    const browser = Object.assign(hub.browser(), { headers });
    hub.configure({ FOYER_TRUSTED_PROXIES: trusted(browser.address) });
    const { user } = (await hub.simulated.pressGoogleButton(browser)).json;
    const { address } = await db().session.findFirstOrThrow({ where: { userId: user.id } });
    return address === browser.address ? "the peer" : address;
  }

  it("count for nothing from a peer that is not a trusted proxy", async () => {
    const forged = {
      "x-forwarded-for": "192.0.2.1",
      "x-foyer-address": "192.0.2.2",
      "x-real-ip": "192.0.2.3",
    };
    expect(await recordedAddress(forged, () => "")).toBe("the peer");
    expect(await recordedAddress(forged, () => "10.0.0.0/8")).toBe("the peer");
  });

  it.each([
    ["192.0.2.1", "192.0.2.1"],
    ["198.51.100.9, 192.0.2.1", "192.0.2.1"],
    ["198.51.100.9, 192.0.2.1, 10.1.2.3", "192.0.2.1"],
    ["192.0.2.1:4711", "192.0.2.1"],
    ["::ffff:192.0.2.1", "192.0.2.1"],
    ["[2001:db8::1]:4711", "2001:db8::1"],
    ["192.0.2.1, junk", "the peer"],
  ])("from a trusted proxy give, for %s, %s", async (header, address) => {
    expect(await recordedAddress({ "x-forwarded-for": header }, (peer) => `${peer},10.0.0.0/8`)).toBe(
      address,
    );
  });

  it("never reach a mailed link or a redirect, and neither does Host", async () => {
    const { email } = await createUser();
    const browser = hub.browser();
    hub.configure({ FOYER_TRUSTED_PROXIES: browser.address });
    browser.headers = { host: "evil.test", "x-forwarded-host": "evil.test", "x-forwarded-proto": "http" };
    expect((await browser.submit("/forms/forgot-password", { email })).location?.origin).toBe(HUB);
    expect((await hub.simulated.waitForMail(email, /^Reset/)).link.origin).toBe(HUB);
    const google = (await browser.get("/auth/google/start")).location!;
    expect(google.searchParams.get("redirect_uri")).toBe(`${HUB}/auth/google/callback`);
  });
});

describe("the Origin check", () => {
  const foreign = [undefined, "null", "https://evil.test", "https://id.example.test.evil.test"];
  const forms = ["sign-in", "sign-up", "terms", "two-factor", "resend", "confirm-sign-up", "forgot-password"]
    .concat("reset-password", "mail-account-proof", "prove-account", "account/profile", "account/delete")
    .map((name) => `/forms/${name}`);

  it.each(["/api/auth/nonce", "/api/auth/google", ...forms])(
    "keeps %s to the hub's own pages",
    async (path) => {
      const browser = hub.browser();
      for (const origin of [
        ...foreign,
        "https://shop.example.test",
        "http://id.example.test",
        `${HUB}:8443`,
      ]) {
        expect(await browser.post(path, {}, { headers: { origin } })).toMatchObject({
          status: 403,
          setCookies: [],
        });
      }
    },
  );

  it.each(["/api/auth/logout", "/forms/sign-out"])("keeps %s to the network", async (path) => {
    const browser = await hub.signedIn();
    for (const origin of foreign)
      expect((await browser.post(path, {}, { headers: { origin } })).status).toBe(403);
    expect(await whoIs(browser)).toBe(browser.user.id);
    await browser.post(path, {}, { headers: { origin: "https://shop.example.test" } });
    expect(await whoIs(browser)).toBeUndefined();
  });

  it("lets only the network's pages read the session", async () => {
    const browser = await hub.signedIn();
    const allowed = async (origin?: string) =>
      (await browser.get("/api/session", { headers: { origin } })).headers["access-control-allow-origin"];
    expect(await allowed("https://new.example.test")).toBe("https://new.example.test");
    for (const origin of foreign) expect(await allowed(origin)).toBeUndefined();
  });
});

describe("a bad body", () => {
  it.each(["/api/auth/google", "/api/auth/password/signin", "/forms/sign-in", "/auth/apple/callback"])(
    "over 64 KiB gets 413 at %s, whether or not it says so first",
    async (path) => {
      const body = "x".repeat(64 * 1024 + 1);
      for (const headers of [{}, { "transfer-encoding": "chunked" }]) {
        expect((await hub.browser().send(path, { method: "POST", body, headers })).status).toBe(413);
      }
    },
  );

  it("may have exactly 64 KiB", async () => {
    const body = "{}".padEnd(64 * 1024);
    expect((await hub.browser().send("/api/auth/nonce", { method: "POST", body })).status).toBe(200);
  });

  it.each([
    ["cut-off JSON", '{"credential":'],
    ["null", "null"],
    ["a list", "[]"],
    ["a credential that is no text", '{"credential":{"a":1}}'],
    ["terms as text", '{"credential":"x","terms":"false"}'],
    ["a token over 8 KiB", JSON.stringify({ credential: "x".repeat(8193) })],
    ["deep nesting", "[".repeat(5000) + "]".repeat(5000)],
  ])("with %s gets 400 and writes nothing", async (_name, body) => {
    const before = await accountRowCounts();
    const reply = await hub.browser().send("/api/auth/google", { method: "POST", body });
    expect(reply).toMatchObject({ status: 400, error: "INVALID_REQUEST", setCookies: [] });
    expect(await accountRowCounts()).toEqual(before);
  });

  it("with text that PostgreSQL cannot store is refused like any other", async () => {
    for (const login of ["a\0b", "\ud800", "' OR 1=1 --"]) {
      const reply = await hub.app().post("/api/auth/password/signin", { login, password: PASSWORD });
      expect(reply.error).toBe("INVALID_CREDENTIALS");
    }
    expect((await submitPassword(hub.browser(), "a\0b")).error).toBe("INVALID_CREDENTIALS");
  });
});

it("refuses a malformed path, and knows no form named after an object's own parts", async () => {
  const browser = hub.browser();
  expect((await browser.get("/api/%ff")).status).toBe(400);
  expect((await browser.get("/api/%00")).status).toBe(400);
  expect((await browser.submit("/forms/constructor")).status).toBe(404);
});

it("words an API error in the caller's language", async () => {
  const headers = { "accept-language": "de-DE" };
  expect((await hub.app().get("/api/session", { headers })).json.error.message).toBe(
    de.errors.UNAUTHENTICATED,
  );
  expect((await hub.app().post("/api/auth/refresh", {}, { headers })).json.error).toMatchObject({
    message: de.errors.INVALID_REQUEST,
    field: "refreshToken",
  });
});
