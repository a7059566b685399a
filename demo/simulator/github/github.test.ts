import { get } from "node:http";
import { afterAll, describe, expect, it } from "vitest";
import { codeFlowOf, github, jsonOf, refusalOf, startSimulator } from "../test-harness";

const simulator = await startSimulator();
afterAll(() => simulator.close());

const [authorize, token] = ["/login/oauth/authorize", "/login/oauth/access_token"];
const flow = codeFlowOf(simulator, github, "read:user user:email");

async function signIn(claims: object, scope = "user:email") {
  const callback = await flow.control(authorize, { claims }, { scope });
  const { access_token } = await jsonOf(flow.exchange(token, callback));
  return (path: string) => simulator.get(path, { authorization: `Bearer ${access_token}` });
}

describe("authorization", () => {
  it("names the issuer in every callback", async () => {
    const always = { iss: "https://github.com/login/oauth", state: "s" };
    expect(await flow.choose(authorize, { persona: "verified" })).toEqual({
      ...always,
      code: expect.any(String),
    });
    expect(await flow.choose(authorize, { cancel: "1" })).toMatchObject({
      ...always,
      error: "access_denied",
    });
  });

  it("reports a wrong redirect URI to the registered one", async () => {
    const response = await simulator.get(flow.page(authorize, { redirect_uri: "http://other.localhost/" }));
    expect(response.headers.get("location")).toContain(
      `${github.redirectUris[0]}?error=redirect_uri_mismatch`,
    );
  });

  it.each([
    [{ client_id: "wrong" }, 404],
    [{ code_challenge_method: "plain" }, 400],
    [{ code_challenge_method: undefined }, 400],
  ])("stops at %o", async (fields, status) => {
    expect((await simulator.get(flow.page(authorize, fields))).status).toBe(status);
  });
});

describe("the token endpoint", () => {
  it("answers with a form unless JSON is asked for, and only once", async () => {
    const callback = await flow.control(authorize, {});
    const exchange = async () =>
      (await flow.exchange(token, callback, { redirect_uri: undefined }, "*/*")).text();
    expect(await exchange()).toMatch(
      /^access_token=gho_\w+&scope=read%3Auser%2Cuser%3Aemail&token_type=bearer$/,
    );
    expect(await exchange()).toMatch(/^error=bad_verification_code&/);
  });

  it.each([
    ["verified", { client_secret: "wrong" }, "incorrect_client_credentials"],
    ["verified", { redirect_uri: "http://other.localhost/" }, "redirect_uri_mismatch"],
    ["verified", { code_verifier: undefined }, "invalid_grant"],
    ["refused", {}, "unverified_user_email"],
  ])("refuses the %s persona and %o with status 200", async (persona, fields, error) => {
    const callback = await flow.choose(authorize, { persona });
    expect(await refusalOf(flow.exchange(token, callback, fields))).toEqual([200, error]);
  });
});

describe("the API", () => {
  it("gives an address a stable numeric ID, and keeps the address out of the profile", async () => {
    const api = await signIn({ email: "kim@example.com", email_verified: false });
    const user = await jsonOf(api("/user"));
    expect(user).toEqual({
      id: expect.any(Number),
      login: "kim",
      name: null,
      email: null,
      avatar_url: "",
      type: "User",
    });
    expect(await jsonOf(api("/user/emails"))).toEqual([
      { email: "kim@example.com", primary: true, verified: false, visibility: "private" },
    ]);
    const again = await signIn({ email: "kim@example.com", login: "renamed" });
    expect(await jsonOf(again("/user"))).toMatchObject({ id: user.id, login: "renamed" });
  });

  it("pages the addresses", async () => {
    const api = await signIn({
      emails: Array.from({ length: 101 }, (_, n) => ({ email: `${n}@example.com` })),
    });
    const first = await api("/user/emails");
    expect(await first.json()).toHaveLength(30);
    expect(first.headers.get("link")).toContain(
      '<https://api.github.com/user/emails?per_page=30&page=2>; rel="next"',
    );
    const last = await api("/user/emails?per_page=500&page=2");
    expect(await last.json()).toEqual([{ email: "100@example.com" }]);
    expect(last.headers.get("link")).not.toContain("next");
  });

  it("hides the addresses without their scope", async () => {
    expect((await (await signIn({}, "read:user"))("/user/emails")).status).toBe(404);
  });

  it("needs a token and a User-Agent", async () => {
    expect((await simulator.get("/user", { authorization: "Bearer wrong" })).status).toBe(401);
    const status = await new Promise((resolve) =>
      get(`${simulator.url}/user`, (answer) => resolve(answer.resume().statusCode)),
    );
    expect(status).toBe(403);
  });
});
