import { decodeJwt, decodeProtectedHeader } from "jose";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { config } from "@/lib/platform/config/config";
import { unseal } from "@/lib/platform/crypto/seal";
import { db } from "@/lib/platform/db/client";
import { appleGrantSchema } from "@/lib/domain/methods/proof";
import { flowsOf, queryOf, startAt, whoIs } from "@/test/flows";
import { HUB, useHub } from "@/test/hub";
import { dumpDatabase, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const { redirectFlow, fromApp, withPassword } = flowsOf(hub);
const grace = { name: { firstName: "Grace", lastName: "Hopper" } };

async function signedInWithApple(email = uniqueEmail("example.com"), choice = {}) {
  const browser = hub.browser();
  await redirectFlow("apple", browser, { claims: { email }, ...choice });
  const user = await userWithIdentities(email);
  return Object.assign(browser, { user, identity: user.identities.at(-1)! });
}

const revokedSubjects = async () => (await hub.simulated.control("stats")).revokedAppleSubjects;

describe("signing in", () => {
  it("asks for a form post with state and nonce, and sets a key that survives it", async () => {
    const reply = await hub.browser().get("/auth/apple/start");
    expect(queryOf(reply)).toEqual({
      client_id: config().APPLE_CLIENT_ID,
      redirect_uri: `${HUB}/auth/apple/callback`,
      response_type: "code",
      response_mode: "form_post",
      scope: "name email",
      state: expect.any(String),
      nonce: expect.any(String),
    });
    expect(reply.setCookies).toEqual([expect.stringMatching(/^__Host-.*HttpOnly; Secure; SameSite=None$/)]);
  });

  it("makes a short-lived ES256 client secret for each exchange", async () => {
    const calls = vi.spyOn(globalThis, "fetch");
    onTestFinished(() => calls.mockRestore());
    await signedInWithApple();
    await signedInWithApple();
    const secrets = calls.mock.calls
      .filter(([url]) => String(url).endsWith("/auth/token"))
      .map(([, init]) => (init!.body as URLSearchParams).get("client_secret")!);
    expect(new Set(secrets).size).toBe(2);
    expect(decodeProtectedHeader(secrets[0]!)).toEqual({ alg: "ES256", kid: config().APPLE_KEY_ID });
    const { iat, ...claims } = decodeJwt(secrets[0]!);
    expect(claims).toMatchObject({ iss: config().APPLE_TEAM_ID, sub: config().APPLE_CLIENT_ID });
    expect(claims.exp! - iat!).toBeLessThan(600);
  });

  it("saves the name the one time that it is sent, even across the terms gate", async () => {
    const [browser, email] = [hub.browser(), uniqueEmail("example.com")];
    const gate = await redirectFlow("apple", browser, { claims: { email }, user: grace }, { terms: "" });
    await browser.submit("/forms/terms", { attempt: queryOf(gate).attempt!, terms: "1" });
    const { user, identity } = await signedInWithApple(email);
    expect([user.name, identity.name]).toEqual(["Grace Hopper", "Grace Hopper"]);
  });

  it.each([null, { name: 42 }, { email: "victim@gmail.com" }])(
    "takes neither a name nor an address from the unsigned user %j",
    async (user) => expect((await signedInWithApple(undefined, { user })).user.name).toBeNull(),
  );

  it.each([
    [{ email_verified: true }, undefined],
    [{ email_verified: "true", is_private_email: "false" }, undefined],
    [{ email_verified: "false", is_private_email: "false" }, "EMAIL_UNVERIFIED"],
    [{ email_verified: null }, "EMAIL_UNVERIFIED"],
    [{ email: null }, "EMAIL_UNVERIFIED"],
    [
      { email: uniqueEmail("privaterelay.appleid.com"), email_verified: null, is_private_email: "true" },
      undefined,
    ],
    [{ email: uniqueEmail("private.icloud.com"), email_verified: false, is_private_email: true }, undefined],
  ])("reads the flags of token number %#", async (claims, error) => {
    expect((await redirectFlow("apple", hub.browser(), { claims })).error).toBe(error);
  });

  it("is closed while a setting is missing", async () => {
    hub.configure({ APPLE_KEY_ID: "" });
    expect((await startAt("apple", hub.browser())).searchParams.get("error")).toBe("oauth_disabled");
  });
});

describe("the grant", () => {
  it("is stored encrypted, and revoked when the account is deleted", async () => {
    const browser = await signedInWithApple();
    const grant = await unseal("apple-grant", browser.identity.sealedGrant!, appleGrantSchema);
    expect(await dumpDatabase()).not.toContain(grant!.refreshToken);
    await browser.submit("/forms/account/delete", { confirm: browser.user.email });
    await expect.poll(revokedSubjects).toContain(browser.identity.subject);
  });

  it("is revoked after an outage, which does not hold up the deletion", async () => {
    const browser = await signedInWithApple();
    await expect.poll(() => db().appleRevocation.count()).toBe(0);
    const calls = async () => (await hub.simulated.control("stats")).calls["apple-revoke"];
    const before = await calls();
    await hub.simulated.control("faults", { endpoint: "apple-revoke", mode: "fail", times: 1 });
    const reply = await browser.submit("/forms/account/delete", { confirm: browser.user.email });
    expect(queryOf(reply)).toEqual({ done: "deleted" });
    await expect.poll(calls).toBeGreaterThan(before);

    await db().appleRevocation.updateMany({ data: { nextTryAt: new Date() } });
    await expect.poll(revokedSubjects).toContain(browser.identity.subject);
    await expect.poll(() => db().appleRevocation.count()).toBe(0);
  });

  it("is revoked when Apple is unlinked", async () => {
    const browser = await withPassword();
    const { identity } = await signedInWithApple(browser.user.email);
    await browser.submit("/forms/account/unlink", { id: identity.id });
    await expect.poll(revokedSubjects).toContain(identity.subject);
  });

  async function codeFor(email: string): Promise<string> {
    const page = await startAt("apple", hub.browser());
    return (await hub.simulated.control("authorize", { url: page.href, claims: { email } })).form.code;
  }

  it("comes from an app's code, which may be sent again after a refusal", async () => {
    const email = uniqueEmail();
    const body = { authorizationCode: await codeFor(email), name: "Grace Hopper" };
    expect((await fromApp("apple", "signin", { email }, body)).error).toBe("USER_NOT_FOUND");
    expect((await fromApp("apple", "signup", { email }, { ...body, terms: false })).error).toBe(
      "TERMS_REQUIRED",
    );
    expect((await fromApp("apple", "signup", { email }, body)).json.user).toMatchObject({
      name: "Grace Hopper",
    });
    expect((await userWithIdentities(email)).identities[0]?.sealedGrant).toMatch(/^Fe26/);
  });

  it("is not taken from someone else's code, however often it is sent", async () => {
    const body = { authorizationCode: await codeFor(uniqueEmail()) };
    for (let tries = 0; tries < 2; tries++) {
      expect((await fromApp("apple", "signup", {}, body)).error).toBe("INVALID_APPLE_TOKEN");
    }
  });
});

describe.each(["string", "object"])("a notification with its events as %s", (eventsAs) => {
  const notify = async (type: string, sub: string, claims = {}) =>
    (await hub.simulated.control("apple-notification", { type, sub, claims, eventsAs, deliver: true }))
      .status;
  const identityNow = (id: string) => db().identity.findUnique({ where: { id } });

  it("turns mail forwarding off and on", async () => {
    const { identity } = await signedInWithApple();
    await notify("email-disabled", identity.subject);
    expect((await identityNow(identity.id))?.mailDisabled).toBe(true);
    await notify("email-enabled", identity.subject);
    expect((await identityNow(identity.id))?.mailDisabled).toBe(false);
  });

  it("ends Apple's sessions when consent is revoked, and keeps the way back", async () => {
    const google = await hub.signedIn();
    const apple = await signedInWithApple(google.user.email);
    expect(await notify("consent-revoked", apple.identity.subject)).toBe(200);
    expect([await whoIs(apple), await whoIs(google)]).toEqual([undefined, google.user.id]);
    expect(await identityNow(apple.identity.id)).toMatchObject({ sealedGrant: null });
  });

  it.each(["account-delete", "account-deleted"])(
    "removes the identity but not the user on %s",
    async (type) => {
      const apple = await signedInWithApple();
      await notify(type, apple.identity.subject);
      expect(await whoIs(apple)).toBeUndefined();
      expect((await userWithIdentities(apple.user.email)).identities).toEqual([]);
    },
  );

  it("changes nothing when it is old, unknown or for another client", async () => {
    const apple = await signedInWithApple();
    const { subject } = apple.identity;
    expect([
      await notify("account-deleted", subject, { iat: Math.floor(Date.now() / 1000) - 120 }),
      await notify("something-new", subject),
      await notify("account-deleted", "nobody"),
      await notify("account-deleted", subject, { aud: "com.example.other" }),
      await notify("account-deleted", subject, { iss: "https://evil.test" }),
    ]).toEqual([200, 200, 200, 401, 401]);
    expect(await whoIs(apple)).toBe(apple.user.id);
  });
});

it("takes neither a forged notification, nor a notification for an identity token", async () => {
  const events = { type: "account-deleted", sub: "anyone" };
  const forged = await hub.simulated.idToken("apple", { events }, "unknown");
  expect((await hub.app().post("/auth/apple/notifications", { payload: forged })).status).toBe(401);
  const { payload } = await hub.simulated.control("apple-notification", events);
  expect((await hub.app().post("/api/auth/apple/signin", { appleToken: payload })).status).toBe(401);
});
