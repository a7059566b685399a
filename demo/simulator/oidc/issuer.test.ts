import { createLocalJWKSet, decodeJwt, decodeProtectedHeader, jwtVerify } from "jose";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { codeFlowOf, corp, hub, jsonOf, pkce, refusalOf, startSimulator } from "../test-harness";

const second = { clientId: "second", clientSecret: "other", redirectUris: [`${hub}/auth/second/callback`] };
const simulator = await startSimulator({ oidc: [corp, second] });
afterAll(() => simulator.close());

const issuer = "http://accounts.localhost:3002/oidc";
const [discovery, authorize, token] = [
  "/oidc/.well-known/openid-configuration",
  "/oidc/authorize",
  "/oidc/token",
];
const flow = codeFlowOf(simulator, corp, "openid email profile");

it("is off without a client", async () => {
  const without = await startSimulator();
  onTestFinished(() => without.close());
  expect((await without.get(discovery)).status).toBe(404);
  expect(await (await without.get("/")).text()).not.toContain("oidc");
});

it("signs a person in, with a rotated key and a form-encoded Basic secret", async () => {
  expect(await jsonOf(simulator.get(discovery))).toMatchObject({ issuer, jwks_uri: `${issuer}/keys` });
  const { kid } = await jsonOf(simulator.control("rotate-keys", { provider: "oidc" }));
  const { code, iss } = await flow.choose(authorize, { email: "kim@example.com" });
  expect(iss).toBe(issuer);
  const form = {
    grant_type: "authorization_code",
    code,
    redirect_uri: corp.redirectUris[0],
    code_verifier: pkce.verifier,
  };
  const authorization = `Basic ${btoa("corp%2Dclient:corp+secret%7E")}`;
  const { id_token } = await jsonOf(simulator.postForm(token, form, { authorization }));
  const keys = createLocalJWKSet(await jsonOf(simulator.get("/oidc/keys")));
  const { payload } = await jwtVerify(id_token, keys, { issuer, audience: corp.clientId });
  expect(payload).toMatchObject({ email: "kim@example.com", email_verified: true, nonce: "n" });
  expect(decodeProtectedHeader(id_token).kid).toBe(kid);
});

it("can keep the address for the userinfo endpoint", async () => {
  const tokens = await jsonOf(
    flow.exchange(token, await flow.choose(authorize, { persona: "userinfo-only" })),
  );
  const { sub, email } = decodeJwt(tokens.id_token);
  expect(email).toBeUndefined();
  const userinfo = await jsonOf(
    simulator.get("/oidc/me", { authorization: `Bearer ${tokens.access_token}` }),
  );
  expect(userinfo).toMatchObject({ sub, email: "userinfo-only@example.com" });
});

it("keeps one client's codes and redirect URIs from another", async () => {
  const asSecond = { client_id: second.clientId, client_secret: second.clientSecret };
  const callback = await flow.control(authorize, {});
  expect(await refusalOf(flow.exchange(token, callback, asSecond))).toEqual([400, "invalid_grant"]);
  expect((await simulator.get(flow.page(authorize, { client_id: second.clientId }))).status).toBe(400);
});

it.each([
  [{ scope: "openid constructor" }, "invalid_scope"],
  [{ response_type: "token" }, "unsupported_response_type"],
  [{ code_challenge: "short" }, "invalid_request"],
  [{ prompt: "none" }, "login_required"],
])("sends %o back with an error", async (fields, error) => {
  expect(await flow.control(authorize, {}, fields)).toMatchObject({ error, state: "s", iss: issuer });
});
