import { OAuth2Client } from "google-auth-library";
import { createLocalJWKSet, decodeJwt, decodeProtectedHeader, jwtVerify } from "jose";
import { afterAll, describe, expect, it } from "vitest";
import { apple, google, jsonOf, refusalOf, startSimulator } from "./test-harness";

const simulator = await startSimulator();
afterAll(() => simulator.close());

const mint = async (request: object = {}): Promise<string> =>
  (await jsonOf(simulator.control("id-token", { provider: "google", ...request }))).token;
const publishedKeys = async () => createLocalJWKSet(await jsonOf(simulator.get("/oauth2/v3/certs")));

describe("ID tokens", () => {
  it("pass Google's own library", async () => {
    const client = new OAuth2Client({
      endpoints: { oauth2FederatedSignonPemCertsUrl: `${simulator.url}/oauth2/v1/certs` },
    });
    const idToken = await mint({ claims: { email: "kim@example.com" } });
    const ticket = await client.verifyIdToken({ idToken, audience: google.clientId });
    expect(ticket.getPayload()).toMatchObject({ email: "kim@example.com", email_verified: true });
    expect(ticket.getUserId()).toMatch(/^\d{21}$/);
  });

  it("leave out a claim that is null", async () => {
    const claims = decodeJwt(await mint({ provider: "apple", claims: { sub: null, exp: null } }));
    expect(Object.keys(claims).sort()).toEqual(["aud", "email", "email_verified", "iat", "iss"]);
    expect(claims).toMatchObject({ iss: "https://appleid.apple.com", aud: apple.clientId });
  });

  it("can be signed with a key that is not published", async () => {
    await expect(jwtVerify(await mint({ key: "unknown" }), await publishedKeys())).rejects.toThrow(
      "no applicable key",
    );
  });

  it("are refused for an unknown provider", async () => {
    expect(await refusalOf(simulator.control("id-token", { provider: "other" }))).toEqual([
      400,
      "invalid_request",
    ]);
  });
});

describe("keys", () => {
  it.each(["v1", "v3"])("are cacheable at %s", async (version) => {
    const response = await simulator.get(`/oauth2/${version}/certs`);
    expect(response.headers.get("cache-control")).toContain("max-age=20000");
  });

  it("rotate to one that nobody has cached, while older tokens still verify", async () => {
    const [cachedKeys, older] = [await publishedKeys(), await mint()];
    const { kid } = await jsonOf(simulator.control("rotate-keys", { provider: "google" }));
    const newer = await mint();
    expect(decodeProtectedHeader(newer).kid).toBe(kid);
    await expect(jwtVerify(newer, cachedKeys)).rejects.toThrow("no applicable key");
    for (const token of [older, newer]) {
      expect((await jwtVerify(token, await publishedKeys())).payload.aud).toBe(google.clientId);
    }
  });
});

describe("faults", () => {
  const setFault = (fault: object) => simulator.control("faults", { endpoint: "apple-keys", ...fault });
  const keysStatus = async () => (await simulator.get("/auth/keys")).status;

  it("fail the next calls only, and every call is counted", async () => {
    await setFault({ mode: "fail", times: 2 });
    expect([await keysStatus(), await keysStatus(), await keysStatus()]).toEqual([500, 500, 200]);
    expect((await jsonOf(simulator.get("/_control/stats"))).calls).toMatchObject({
      "apple-keys": 3,
      "apple-token": 0,
    });
  });

  it("answer late", async () => {
    await setFault({ mode: "slow", delayMs: 200 });
    const startedAt = performance.now();
    expect(await keysStatus()).toBe(200);
    expect(performance.now() - startedAt).toBeGreaterThan(190);
  });

  it("end a hang by dropping the connection, until switched off", async () => {
    await setFault({ mode: "hang", delayMs: 50 });
    await expect(keysStatus()).rejects.toThrow("fetch failed");
    await simulator.postForm("/faults", { endpoint: "apple-keys", mode: "ok" });
    expect(await keysStatus()).toBe(200);
  });
});
