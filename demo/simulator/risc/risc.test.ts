import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { JWTAccess } from "google-auth-library";
import { createLocalJWKSet, decodeJwt, importPKCS8, jwtVerify, SignJWT } from "jose";
import { afterAll, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { google, hub, jsonOf, serve, startSimulator } from "../test-harness";

let received: { path?: string; type?: string; token: string }[] = [];
const receiver = await serve(async (request, response) => {
  received.push({ path: request.url, type: request.headers["content-type"], token: await text(request) });
  response.writeHead(202).end();
});
const keyDirectory = mkdtempSync(join(tmpdir(), "foyer-risc-"));
const simulator = await startSimulator({
  keyDirectory,
  google: { ...google, eventsUrl: `${receiver.url}/events` },
});
beforeEach(() => void (received = []));
afterAll(() => {
  for (const server of [simulator, receiver]) server.close();
  rmSync(keyDirectory, { recursive: true });
});

const secevent = "https://schemas.openid.net/secevent";

describe("an event", () => {
  it("is delivered, and verifies as the configuration document says", async () => {
    const event = { type: "account-disabled", sub: "1", reason: "hijacking" };
    const { token, status } = await jsonOf(simulator.control("google-event", event));
    expect([status, received]).toEqual([202, [{ path: "/events", type: "application/secevent+jwt", token }]]);
    const { issuer, jwks_uri } = await jsonOf(simulator.get("/.well-known/risc-configuration"));
    const keys = createLocalJWKSet(await jsonOf(simulator.get(new URL(jwks_uri).pathname)));
    const { payload } = await jwtVerify(token, keys, { issuer, audience: google.clientId });
    expect(Object.keys(payload).sort()).toEqual(["aud", "events", "iat", "iss", "jti"]);
    expect(payload.events).toEqual({
      [`${secevent}/risc/event-type/account-disabled`]: {
        subject: { subject_type: "iss-sub", iss: issuer, sub: "1" },
        reason: "hijacking",
      },
    });
  });

  it("can be changed and kept back", async () => {
    const event = { type: "tokens-revoked", sub: "1", deliver: false, claims: { jti: null } };
    const claims = decodeJwt((await jsonOf(simulator.control("google-event", event))).token);
    expect(Object.keys(claims.events!)).toEqual([`${secevent}/oauth/event-type/tokens-revoked`]);
    expect([claims.jti, received]).toEqual([undefined, []]);
  });

  it("needs its account", async () => {
    expect((await simulator.control("google-event", { type: "sessions-revoked" })).status).toBe(400);
  });
});

describe("the management API", async () => {
  const account = await jsonOf(simulator.get("/_control/service-account"));
  const audience = "https://risc.googleapis.com/google.identity.risc.v1beta.RiscManagementService";
  const signer = new JWTAccess(account.client_email, account.private_key, account.private_key_id);
  const authorization = signer.getRequestHeaders(audience).get("authorization")!;
  const call = (path: string, body?: object, server = simulator) =>
    fetch(`${server.url}/v1beta/${path}`, {
      method: body ? "POST" : "GET",
      headers: { authorization, "content-type": "application/json" },
      body: JSON.stringify(body),
    });
  const configuration = (type: string, url = `${hub}/registered`) => ({
    delivery: { delivery_method: `${secevent}/risc/delivery-method/push`, url },
    events_requested: [`${secevent}/risc/event-type/${type}`],
  });

  it("verifies only a stream that exists, is enabled and asks for it, and keeps it over a restart", async () => {
    expect((await jsonOf(call("stream:verify", {}))).error).toMatchObject({ code: 404, status: "NOT_FOUND" });
    await call("stream:update", configuration("sessions-revoked"));
    expect((await call("stream:verify", { state: "not asked for" })).status).toBe(200);
    await call("stream:update", configuration("verification"));
    await call("stream:verify", { state: "wanted" });
    await call("stream/status:update", { status: "disabled" });
    await call("stream:verify", { state: "disabled" });
    expect(received.map(({ path, token }) => [path, decodeJwt(token).events])).toEqual([
      ["/registered", { [`${secevent}/risc/event-type/verification`]: { state: "wanted" } }],
    ]);

    const restarted = await startSimulator({ keyDirectory });
    onTestFinished(() => restarted.close());
    expect(await jsonOf(call("stream", undefined, restarted))).toEqual(configuration("verification"));
    expect(await jsonOf(call("stream/status", undefined, restarted))).toEqual({ status: "disabled" });
  });

  it.each([
    ["stream:update", {}, 400, "must contain delivery"],
    ["stream:update", configuration("verification", "http://id.example.com/"), 403, "HTTPS"],
    ["stream:update", configuration("verification", "https://id.example.com/"), 403, "domains"],
    ["stream/status:update", { status: "paused" }, 403, "Unsupported status"],
  ])("refuses %s with %j", async (path, body, code, message) => {
    expect((await jsonOf(call(path, body))).error).toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });

  it.each([
    [{ aud: "https://risc.googleapis.com/" }, {}],
    [{ sub: undefined }, {}],
    [{ iat: undefined }, {}],
    [{ exp: 4_000_000_000 }, {}],
    [{}, { kid: undefined }],
  ])("refuses a token with %o and the header %o", async (claims, header) => {
    const token = await new SignJWT({ ...decodeJwt(authorization.slice("Bearer ".length)), ...claims })
      .setProtectedHeader({ alg: "RS256", kid: account.private_key_id, ...header })
      .sign(await importPKCS8(account.private_key, "RS256"));
    expect((await simulator.get("/v1beta/stream", { authorization: `Bearer ${token}` })).status).toBe(401);
  });
});
