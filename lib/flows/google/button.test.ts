import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { HUB, useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const now = () => Math.floor(Date.now() / 1000);
const rowCounts = () =>
  Promise.all([db().user.count(), db().identity.count(), db().session.count(), db().auditEvent.count()]);

describe("POST /api/auth/google", () => {
  it("signs a new person in with a network cookie and a hub cookie", async () => {
    const browser = hub.browser();
    const email = uniqueEmail();
    const return_to = "https://studio.example.test/compose?draft=42&a=%26#top";
    const reply = await hub.simulated.pressGoogleButton(
      browser,
      { email, name: "Test Person" },
      { return_to },
    );

    expect(reply.json).toMatchObject({
      redirect_url: return_to,
      user: { email, emailVerified: true, name: "Test Person" },
    });
    expect(reply.setCookies.map((line) => line.replace(/=[^;]+/, ""))).toEqual([
      "__Secure-foyer-session; Max-Age=7776000; Domain=example.test; Path=/; HttpOnly; Secure; SameSite=Lax",
      "__Host-foyer-hub; Max-Age=7776000; Path=/; HttpOnly; Secure; SameSite=Lax",
    ]);
    expect((await browser.get("/api/session")).json.user).toEqual(reply.json.user);
  });

  it("accepts both spellings of the issuer", async () => {
    const reply = await hub.simulated.pressGoogleButton(hub.browser(), { iss: "accounts.google.com" });
    expect(reply.json.redirect_url).toBe(`${HUB}/`);
  });

  it.each([
    ["another audience", { aud: "other.apps.googleusercontent.com" }, "INVALID_GOOGLE_TOKEN"],
    ["no audience", { aud: null }, "INVALID_GOOGLE_TOKEN"],
    ["another issuer", { iss: "googleapis.com" }, "INVALID_GOOGLE_TOKEN"],
    ["an end within the library's leeway", { iat: now() - 3600, exp: now() - 30 }, "INVALID_GOOGLE_TOKEN"],
    ["a start in the future", { nbf: now() + 900 }, "INVALID_GOOGLE_TOKEN"],
    ["no nonce", { nonce: null }, "INVALID_GOOGLE_TOKEN"],
    ["a made-up nonce", { nonce: "foyer.made-up" }, "INVALID_GOOGLE_TOKEN"],
    ["no subject", { sub: null }, "INVALID_GOOGLE_TOKEN"],
    ["a numeric subject", { sub: 42 }, "INVALID_GOOGLE_TOKEN"],
    ["no email", { email: null }, "EMAIL_UNVERIFIED"],
    ["an unverified email", { email_verified: false }, "EMAIL_UNVERIFIED"],
    ['email_verified "false"', { email_verified: "false" }, "EMAIL_UNVERIFIED"],
  ])("refuses a token with %s and writes nothing", async (_name, claims, error) => {
    const before = await rowCounts();
    const reply = await hub.simulated.pressGoogleButton(hub.browser(), claims);
    expect(reply).toMatchObject({ status: 401, error, setCookies: [] });
    expect(await rowCounts()).toEqual(before);
  });

  it("makes one user of twenty simultaneous first sign-ins", async () => {
    const email = uniqueEmail();
    const browsers = await Promise.all(Array.from({ length: 20 }, () => hub.signedIn({ email })));
    expect(new Set(browsers.map(({ user }) => user.id)).size).toBe(1);
    const user = await db().user.findUniqueOrThrow({
      where: { email },
      include: { identities: true, sessions: true },
    });
    expect([user.identities.length, user.sessions.length]).toEqual([1, 20]);
  });

  it("takes a nonce once, however many requests bring it", async () => {
    const browser = hub.browser();
    const credential = await hub.simulated.idToken("google", (await browser.post("/api/auth/nonce")).json);
    const replies = await Promise.all(
      Array.from({ length: 50 }, () => browser.post("/api/auth/google", { credential, terms: true })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([200, ...Array(49).fill(401)]);
  });

  it("takes a nonce only from the browser that got it", async () => {
    const [owner, other] = [hub.browser(), hub.browser()];
    const credential = await hub.simulated.idToken("google", (await owner.post("/api/auth/nonce")).json);
    await other.post("/api/auth/nonce");
    expect((await other.post("/api/auth/google", { credential, terms: true })).error).toBe(
      "INVALID_GOOGLE_TOKEN",
    );
    expect((await owner.post("/api/auth/google", { credential, terms: true })).status).toBe(200);
  });

  it("replaces the browser's earlier session", async () => {
    const browser = await hub.signedIn();
    const cookie = browser.cookieHeader;
    await hub.simulated.pressGoogleButton(browser, { email: browser.user.email });
    expect((await browser.get("/api/session")).status).toBe(200);
    expect((await browser.get("/api/session", { headers: { cookie } })).status).toBe(401);
  });
});
