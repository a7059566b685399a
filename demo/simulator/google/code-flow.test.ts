import { decodeJwt } from "jose";
import { afterAll, describe, expect, it } from "vitest";
import type { Fields } from "../oauth";
import { google, jsonOf, refusalOf, startSimulator, withQuery } from "../test-harness";

const simulator = await startSimulator();
afterAll(() => simulator.close());

const redirectUri = google.redirectUris[0];
// The example pair of RFC 7636, appendix B.
const verifier = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const challenge = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

const authorizePath = (changes: Fields = {}) =>
  withQuery("/o/oauth2/v2/auth", {
    client_id: google.clientId,
    redirect_uri: redirectUri,
    response_type: "code",
    scope: "openid email profile",
    state: "a&b",
    nonce: "n-1",
    code_challenge: challenge,
    code_challenge_method: "S256",
    ...changes,
  });

const callbackOf = (response: Response) =>
  Object.fromEntries(new URL(response.headers.get("location")!).searchParams);
const choose = async (choice: Fields, changes?: Fields) =>
  callbackOf(await simulator.postForm(authorizePath(changes), choice));

const exchange = (code: string, changes: Fields = {}, headers?: Record<string, string>) =>
  simulator.postForm(
    "/token",
    {
      grant_type: "authorization_code",
      code,
      redirect_uri: redirectUri,
      client_id: google.clientId,
      client_secret: google.clientSecret,
      code_verifier: verifier,
      ...changes,
    },
    headers,
  );

async function redeem(code: string) {
  const tokens = await jsonOf(exchange(code));
  const userinfo = await jsonOf(
    simulator.get("/v1/userinfo", { authorization: `Bearer ${tokens.access_token}` }),
  );
  return { tokens, userinfo, claims: decodeJwt(tokens.id_token) };
}
const signIn = async (choice: Fields, changes?: Fields) => redeem((await choose(choice, changes)).code);

describe("the authorization endpoint", () => {
  it("calls back with the state, iss and parameters nobody asked for", async () => {
    expect(await choose({ persona: "workspace" })).toMatchObject({
      state: "a&b",
      iss: "https://accounts.google.com",
      authuser: "0",
      hd: "example.com",
    });
  });

  it("reports a cancel as access_denied", async () => {
    expect(await choose({ cancel: "1" })).toEqual({
      error: "access_denied",
      state: "a&b",
      iss: "https://accounts.google.com",
    });
  });

  it.each([
    [{ client_id: "other" }, 401, "invalid_client"],
    [{ redirect_uri: `${redirectUri}/` }, 400, "redirect_uri_mismatch"],
    [{ redirect_uri: "<script>" }, 400, "&#60;script&#62; is not"],
  ])("keeps the error for %o on its own page", async (changes, status, text) => {
    const response = await simulator.get(authorizePath(changes));
    expect(response.status).toBe(status);
    expect(await response.text()).toContain(text);
  });

  it.each([
    [{ response_type: "token" }, "unsupported_response_type"],
    [{ scope: "openid drive" }, "invalid_scope"],
    [{ scope: undefined }, "invalid_request"],
    [{ prompt: "login" }, "invalid_request"],
    [{ prompt: "none" }, "interaction_required"],
    [{ code_challenge: "short" }, "invalid_request"],
  ])("sends the error for %o to the callback", async (changes, error) => {
    expect(callbackOf(await simulator.get(authorizePath(changes)))).toMatchObject({ error, state: "a&b" });
  });

  it("asks again for an address it cannot use, keeping what was typed", async () => {
    const response = await simulator.postForm(authorizePath(), { email: '"><b>' });
    expect(response.status).toBe(400);
    expect(await response.text()).toContain('value="&#34;&#62;&#60;b&#62;"');
  });
});

describe("the token endpoint", () => {
  it("issues an ID token with the nonce, and no refresh token", async () => {
    const { tokens, claims, userinfo } = await signIn({ persona: "ada" });
    expect(tokens).toMatchObject({ token_type: "Bearer", expires_in: 3599 });
    expect(tokens).not.toHaveProperty("refresh_token");
    expect(claims).toMatchObject({
      aud: google.clientId,
      nonce: "n-1",
      email: "ada@gmail.com",
      name: "Ada Lovelace",
    });
    expect(claims.sub).toMatch(/^\d{21}$/);
    expect(userinfo).toMatchObject({ sub: claims.sub, email_verified: true });
  });

  it("redeems a code once", async () => {
    const { code } = await choose({ persona: "ada" });
    expect((await exchange(code)).status).toBe(200);
    expect(await refusalOf(exchange(code))).toEqual([400, "invalid_grant"]);
  });

  it.each([
    [{ client_secret: "wrong" }, 401, "invalid_client"],
    [{ client_secret: undefined }, 401, "invalid_client"],
    [{ code_verifier: undefined }, 400, "invalid_grant"],
    [{ code_verifier: challenge }, 400, "invalid_grant"],
    [{ redirect_uri: `${redirectUri}/` }, 400, "invalid_grant"],
    [{ grant_type: "password" }, 400, "unsupported_grant_type"],
  ])("refuses %o", async (changes, status, error) => {
    const { code } = await choose({ persona: "ada" });
    expect(await refusalOf(exchange(code, changes))).toEqual([status, error]);
  });

  it("refreshes offline access, with Basic authentication", async () => {
    const { tokens, claims } = await signIn({ persona: "ada" }, { access_type: "offline" });
    const authorization = `Basic ${btoa(`${google.clientId}:${google.clientSecret}`)}`;
    const form = { grant_type: "refresh_token", refresh_token: tokens.refresh_token };
    const refreshed = await jsonOf(simulator.postForm("/token", form, { authorization }));
    expect(decodeJwt(refreshed.id_token).sub).toBe(claims.sub);
  });

  it("leaves out the claims of scopes that were not requested", async () => {
    const { claims, userinfo } = await signIn({ persona: "ada" }, { scope: "openid" });
    expect([claims.email, claims.name]).toEqual([undefined, undefined]);
    expect(userinfo).toEqual({ sub: claims.sub });
  });

  it("refuses userinfo to an unknown access token", async () => {
    expect((await simulator.get("/v1/userinfo", { authorization: "Bearer made-up" })).status).toBe(401);
  });
});

describe("accounts", () => {
  const subjectOf = async (choice: Fields) => (await signIn(choice)).claims.sub;

  it("keeps a subject across a change of address, and not across a reissued one", async () => {
    expect(await subjectOf({ persona: "after-change" })).toBe(await subjectOf({ persona: "before-change" }));
    expect(await subjectOf({ persona: "second-holder" })).not.toBe(
      await subjectOf({ persona: "first-holder" }),
    );
  });

  it("derives the subject of another account from its address", async () => {
    const subject = await subjectOf({ email: "kim@example.com" });
    expect(await subjectOf({ email: "Kim@example.com" })).toBe(subject);
    expect(await subjectOf({ email: "lee@example.com" })).not.toBe(subject);
  });

  it("has a persona whose name only userinfo gives", async () => {
    const { claims, userinfo } = await signIn({ persona: "userinfo-only" });
    expect([claims.name, userinfo.name]).toEqual([undefined, "Ines Ferro"]);
  });

  it("lets a test choose the claims and the userinfo without a browser", async () => {
    const callback = await jsonOf(
      simulator.control("authorize", {
        url: simulator.url + authorizePath(),
        claims: { sub: "7", email: "kim@example.com", nonce: null },
        userinfo: { sub: "8", name: "Kim" },
      }),
    );
    expect(callback.method).toBe("GET");
    const { claims, userinfo } = await redeem(new URL(callback.url).searchParams.get("code")!);
    expect([claims.sub, claims.nonce, claims.name]).toEqual(["7", undefined, undefined]);
    expect(userinfo).toEqual({ sub: "8", name: "Kim", email: "kim@example.com", email_verified: true });
  });

  it("is as strict without a browser", async () => {
    const url = simulator.url + authorizePath({ redirect_uri: `${redirectUri}/` });
    expect(await refusalOf(simulator.control("authorize", { url }))).toEqual([400, "redirect_uri_mismatch"]);
  });
});
