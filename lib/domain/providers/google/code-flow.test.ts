import { describe, expect, it } from "vitest";
import { config } from "@/lib/platform/config/config";
import { expireAttempt, flowsOf, queryOf, RETURN_TO, startAt, whoIs } from "@/test/flows";
import { HUB, useHub } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const { redirectFlow, fromApp } = flowsOf(hub);

async function userAfter(choice: object) {
  const browser = hub.browser();
  const { error } = await redirectFlow("google", browser, choice);
  return error ?? (await browser.get("/api/session")).json.user;
}

describe("the code flow", () => {
  it("asks with state, nonce and PKCE, online and without a prompt", async () => {
    const page = await startAt("google", hub.browser());
    expect(Object.fromEntries(page.searchParams)).toEqual({
      client_id: config().GOOGLE_OAUTH_CLIENT_ID,
      redirect_uri: `${HUB}/auth/google/callback`,
      response_type: "code",
      scope: "openid email profile",
      access_type: "online",
      state: expect.stringMatching(/[\w-]{43}$/),
      nonce: expect.stringMatching(/[\w-]{43}$/),
      code_challenge: expect.stringMatching(/^[\w-]{43}$/),
      code_challenge_method: "S256",
    });
  });

  it("shows the account chooser when that is set", async () => {
    hub.configure({ GOOGLE_SELECT_ACCOUNT: "true" });
    expect((await startAt("google", hub.browser())).searchParams.get("prompt")).toBe("select_account");
  });

  it("shows it after a sign-out, so that another account can be chosen", async () => {
    const browser = await hub.signedIn();
    await browser.submit("/forms/sign-out");
    expect((await startAt("google", browser)).searchParams.get("prompt")).toBe("select_account");
  });

  it("cannot redeem a code that was stolen from another attempt", async () => {
    const thief = hub.browser();
    const victimsPage = await startAt("google", hub.browser());
    const callback = new URL((await hub.simulated.control("authorize", { url: victimsPage.href })).url);
    callback.searchParams.set("state", (await startAt("google", thief)).searchParams.get("state")!);
    expect((await thief.get(callback)).error).toBe("TOKEN_EXCHANGE_FAILED");
  });

  it("refuses a callback that names another issuer", async () => {
    const browser = hub.browser();
    const page = await startAt("google", browser);
    const callback = new URL((await hub.simulated.control("authorize", { url: page.href })).url);
    callback.searchParams.set("iss", "https://evil.test");
    expect((await browser.get(callback)).error).toBe("INVALID_STATE");
  });

  it("fills in a missing profile from userinfo", async () => {
    const [email, picture] = [uniqueEmail(), "https://example.org/ines.png"];
    const userinfo = { email, email_verified: true, given_name: "Ines", family_name: "Ferro", picture };
    expect(await userAfter({ claims: { email: null }, userinfo })).toMatchObject({
      email,
      name: "Ines Ferro",
      avatarUrl: picture,
    });
  });

  it("does not call userinfo when the token has the profile", async () => {
    const calls = async () => (await hub.simulated.control("stats")).calls["google-userinfo"];
    const before = await calls();
    expect(await userAfter({ claims: { name: "Ada" } })).toMatchObject({ name: "Ada" });
    expect(await calls()).toBe(before);
  });

  it("refuses userinfo about another subject", async () => {
    expect(await userAfter({ userinfo: { sub: "someone-else" } })).toBe("USERINFO_FAILED");
  });

  it("does not let userinfo vouch for the token's unverified address", async () => {
    const userinfo = { email: uniqueEmail(), email_verified: true };
    expect(await userAfter({ claims: { email_verified: false }, userinfo })).toBe("EMAIL_UNVERIFIED");
  });

  it("signs in without a name when only that is missing and userinfo fails", async () => {
    await hub.simulated.control("faults", { endpoint: "google-userinfo", mode: "fail", times: 1 });
    expect(await userAfter({})).toMatchObject({ name: null });
  });

  it("leaves the button alone when there is no client secret", async () => {
    hub.configure({ GOOGLE_OAUTH_CLIENT_SECRET: "" });
    const page = await startAt("google", hub.browser());
    expect([page.pathname, page.searchParams.get("return_to")]).toEqual(["/login", RETURN_TO]);
    expect((await hub.simulated.pressGoogleButton(hub.browser())).status).toBe(200);
  });
});

describe("the button's redirect mode", () => {
  async function post({ cookie = "csrf", field = "csrf", claims = {}, isExpired = false }) {
    const browser = hub.browser();
    const { nonce } = (await browser.post("/api/auth/nonce", { return_to: RETURN_TO, terms: true })).json;
    if (isExpired) await expireAttempt(nonce);
    if (cookie) browser.cookies.set("g_csrf_token", cookie);
    const credential = await hub.simulated.idToken("google", { nonce, ...claims });
    const headers = { origin: "https://accounts.google.com" };
    const reply = await browser.submit(
      "/auth/google/callback",
      { credential, g_csrf_token: field },
      { headers },
    );
    return { reply, userId: await whoIs(browser) };
  }

  it("signs in with the choices that came with the nonce", async () => {
    const { reply, userId } = await post({});
    expect([reply.headers.location, userId]).toEqual([RETURN_TO, expect.any(String)]);
  });

  it.each([
    ["no g_csrf_token cookie", { cookie: "" }, "invalid_state"],
    ["no g_csrf_token at all", { cookie: "", field: "" }, "invalid_state"],
    ["two different g_csrf_tokens", { field: "other" }, "invalid_state"],
    ["an expired nonce", { isExpired: true }, "invalid_google_token"],
    ["an expired token", { claims: { iat: 1000, exp: 2000 } }, "invalid_google_token"],
  ])("refuses %s and keeps the return URL", async (_name, fault, error) => {
    const { reply, userId } = await post(fault);
    expect([queryOf(reply), userId]).toEqual([{ error, return_to: RETURN_TO }, undefined]);
  });
});

it.each([{ GOOGLE_OAUTH_CLIENT_ID: "" }, { GOOGLE_OAUTH_ENABLED: "false" }])(
  "accepts no token at all with %j",
  async (settings) => {
    const browser = hub.browser();
    const credential = await hub.simulated.idToken("google", (await browser.post("/api/auth/nonce")).json);
    hub.configure(settings);
    const replies = [
      await browser.post("/api/auth/nonce"),
      await browser.post("/api/auth/google", { credential, terms: true }),
      await fromApp("google", "signup", { aud: "any-other-app" }),
    ];
    expect(replies.map(({ error }) => error)).toEqual(Array(3).fill("OAUTH_DISABLED"));
  },
);

it("keeps only an https picture", async () => {
  expect((await hub.signedIn({ picture: "javascript:alert(1)" })).user.avatarUrl).toBeNull();
});
