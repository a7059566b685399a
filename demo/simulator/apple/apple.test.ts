import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { createLocalJWKSet, decodeJwt, jwtVerify, SignJWT } from "jose";
import { afterAll, describe, expect, it } from "vitest";
import { nowSeconds } from "../claims";
import type { Fields } from "../oauth";
import {
  apple,
  appleKey,
  jsonOf,
  postedFields,
  refusalOf,
  serve,
  startSimulator,
  withQuery,
} from "../test-harness";

const notifications: unknown[] = [];
const receiver = await serve(async (request, response) => {
  notifications.push(await json(request));
  response.writeHead(204).end();
});
const keyDirectory = mkdtempSync(join(tmpdir(), "foyer-simulator-"));
const start = () => startSimulator({ keyDirectory, apple: { ...apple, notificationUrl: receiver.url } });
let simulator = await start();
afterAll(() => {
  simulator.close();
  receiver.close();
  rmSync(keyDirectory, { recursive: true });
});

const issuer = "https://appleid.apple.com";
const redirectUri = apple.redirectUris[0];
const authorizePath = (changes: Fields = {}) =>
  withQuery("/auth/authorize", {
    client_id: apple.clientId,
    redirect_uri: redirectUri,
    response_type: "code",
    response_mode: "form_post",
    scope: "name email",
    state: "s",
    nonce: "n",
    ...changes,
  });
const choose = (choice: Fields, changes?: Fields) =>
  postedFields(simulator.postForm(authorizePath(changes), choice));

const secret = ({ kid = apple.keyId, key = appleKey.privateKey, ...claims } = {}) =>
  new SignJWT({
    iss: apple.teamId,
    sub: apple.clientId,
    aud: issuer,
    iat: nowSeconds(),
    exp: nowSeconds() + 60,
    ...claims,
  })
    .setProtectedHeader({ alg: "ES256", kid })
    .sign(key);
const call = async (path: string, fields: Fields) =>
  simulator.postForm(path, { client_id: apple.clientId, client_secret: await secret(), ...fields });
const exchange = (code: string | undefined, changes: Fields = {}) =>
  call("/auth/token", { grant_type: "authorization_code", code, redirect_uri: redirectUri, ...changes });

async function verify(token: string) {
  const keys = createLocalJWKSet(await jsonOf(simulator.get("/auth/keys")));
  return (await jwtVerify(token, keys, { issuer, audience: apple.clientId })).payload;
}

describe("the authorization endpoint", () => {
  it.each([
    [authorizePath({ response_mode: "query" }), "must be form_post"],
    [authorizePath({ response_mode: undefined }), "must be form_post"],
    [authorizePath({ response_type: "id_token" }), "unsupported_response_type"],
    [authorizePath({ scope: "profile" }), "invalid_scope"],
    [authorizePath().replace("%20", "+"), "Separate scopes"],
    [authorizePath({ client_id: "other" }), "invalid_client"],
    [authorizePath({ redirect_uri: `${redirectUri}/` }), "Invalid web redirect url"],
  ])("refuses %s on its own page", async (path, text) => {
    const response = await simulator.get(path);
    expect(response.status).toBe(400);
    expect(await response.text()).toContain(text);
  });

  it("posts a cancel with the state", async () => {
    expect(await choose({ cancel: "1" })).toEqual({ error: "user_cancelled_authorize", state: "s" });
  });

  it("sends the user once, across a restart too, and again after a revocation", async () => {
    const first = await choose({ persona: "grace" });
    expect(JSON.parse(first.user!)).toEqual({
      email: "grace@example.com",
      name: { firstName: "Grace", lastName: "Hopper" },
    });
    const tokens = await jsonOf(exchange(first.code));
    simulator.close();
    simulator = await start();
    expect((await choose({ persona: "grace" })).user).toBeUndefined();

    const refresh = () =>
      call("/auth/token", { grant_type: "refresh_token", refresh_token: tokens.refresh_token });
    expect((await refresh()).status).toBe(200);
    expect((await call("/auth/revoke", { token: tokens.refresh_token })).status).toBe(200);
    const { sub } = await verify(tokens.id_token);
    expect((await jsonOf(simulator.get("/_control/stats"))).revokedAppleSubjects).toEqual([sub]);
    expect(await refusalOf(refresh())).toEqual([400, "invalid_grant"]);
    expect((await choose({ persona: "grace" })).user).toBe(first.user);
  });

  it("gives no email when the first consent did not cover it", async () => {
    await choose({ email: "late@example.com" }, { scope: "name" });
    const { id_token } = await choose({ email: "late@example.com" }, { response_type: "code id_token" });
    expect(await verify(id_token!)).not.toHaveProperty("email");
  });

  it("lets a test supply the user without a browser", async () => {
    const user = { name: { firstName: "Kim" }, email: "edited@example.com" };
    const callback = await jsonOf(
      simulator.control("authorize", { url: simulator.url + authorizePath(), user }),
    );
    expect(callback).toMatchObject({ method: "POST", url: redirectUri, form: { state: "s" } });
    expect(JSON.parse(callback.form.user)).toEqual(user);
  });
});

describe("the token endpoint", () => {
  it("issues one ID token for a code, with the nonce and without the name", async () => {
    const { code } = await choose({ persona: "relay" });
    const responses = await Promise.all([exchange(code), exchange(code)]);
    expect(responses.map(({ status }) => status).sort()).toEqual([200, 400]);
    const claims = await verify((await responses.find(({ ok }) => ok)!.json()).id_token);
    expect(claims).toMatchObject({ nonce: "n", email_verified: "true", is_private_email: "true" });
    expect(claims.sub).toMatch(/^\d{6}\.[\da-f]{32}\.\d{4}$/);
    expect(claims).not.toHaveProperty("name");
  });

  it.each([
    ["another key", { key: generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey }],
    ["another key ID", { kid: "OTHER" }],
    ["another team", { iss: "OTHER" }],
    ["another client", { sub: "other" }],
    ["another audience", { aud: "other" }],
    ["a past expiry", { exp: nowSeconds() - 10 }],
    ["an expiry beyond six months", { exp: nowSeconds() + 15_778_000 }],
  ])("refuses a secret with %s", async (_case, changes) => {
    const { code } = await choose({ persona: "ada" });
    const client_secret = await secret(changes);
    expect(await refusalOf(exchange(code, { client_secret }))).toEqual([400, "invalid_client"]);
    expect(await refusalOf(call("/auth/revoke", { client_secret, token: "t" }))).toEqual([
      400,
      "invalid_client",
    ]);
  });

  it.each([
    [{ redirect_uri: `${redirectUri}/` }, "invalid_client"],
    [{ code_verifier: "v".repeat(43) }, "invalid_grant"],
    [{ code: "made-up", client_secret: "wrong" }, "invalid_grant"],
  ])("refuses %o", async (changes, error) => {
    const { code } = await choose({ persona: "ada" });
    expect(await refusalOf(exchange(code, changes))).toEqual([400, error]);
  });
});

describe("notifications", () => {
  const event = { type: "consent-revoked", sub: "000001.a.0001" };

  it("delivers the event as a JSON string", async () => {
    const { payload, status } = await jsonOf(
      simulator.control("apple-notification", { ...event, deliver: true }),
    );
    expect([status, notifications]).toEqual([204, [{ payload }]]);
    expect(JSON.parse((await verify(payload)).events as string)).toMatchObject(event);
  });

  it("makes the documented shape, an object with no expiry, on request", async () => {
    const request = { ...event, eventsAs: "object", claims: { exp: null } };
    const claims = decodeJwt((await jsonOf(simulator.control("apple-notification", request))).payload);
    expect(claims.events).toMatchObject(event);
    expect(claims).not.toHaveProperty("exp");
  });
});
