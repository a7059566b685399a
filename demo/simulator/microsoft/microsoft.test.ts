import { createLocalJWKSet, decodeJwt, jwtVerify } from "jose";
import { afterAll, describe, expect, it, onTestFinished } from "vitest";
import { codeFlowOf, jsonOf, microsoft, startSimulator } from "../test-harness";
import { consumerTenantId, defaultTenant, otherTenant } from "./tenants";

const simulator = await startSimulator();
afterAll(() => simulator.close());

const login = "https://login.microsoftonline.com";
const flow = codeFlowOf(simulator, microsoft, "openid profile email");
const authorizeAt = (tenant = "common") => `/${tenant}/oauth2/v2.0/authorize`;
const tokenAt = (tenant = "common") => `/${tenant}/oauth2/v2.0/token`;
const discover = (tenant: string) => simulator.get(`/${tenant}/v2.0/.well-known/openid-configuration`);

async function claimsOf(persona: string, tenant?: string, fields = {}, at = flow) {
  const callback = await at.choose(authorizeAt(tenant), { persona }, fields);
  return decodeJwt((await jsonOf(at.exchange(tokenAt(tenant), callback))).id_token);
}

async function tokenFor(choice: object): Promise<string> {
  return (await jsonOf(flow.exchange(tokenAt(), await flow.control(authorizeAt(), choice)))).id_token;
}

const publishedKeys = async () =>
  createLocalJWKSet(await jsonOf(simulator.get("/common/discovery/v2.0/keys")));

describe("discovery", () => {
  it.each([
    ["common", "{tenantid}", "common"],
    ["organizations", "{tenantid}", "organizations"],
    ["consumers", consumerTenantId, "consumers"],
    [defaultTenant.id.toUpperCase(), defaultTenant.id, defaultTenant.id],
    [defaultTenant.domain, defaultTenant.id, defaultTenant.id],
  ])("at %s names the issuer of %s", async (tenant, issuer, segment) => {
    expect(await jsonOf(discover(tenant))).toMatchObject({
      issuer: `${login}/${issuer}/v2.0`,
      token_endpoint: login + tokenAt(segment),
    });
  });

  it("refuses a tenant that does not exist", async () => {
    const response = await discover("nobody.example");
    expect(response.status).toBe(400);
    expect(await response.json()).toMatchObject({ error: "invalid_tenant", error_codes: [90002] });
  });
});

describe("an ID token", () => {
  it("is for a verified work account by default, with an object ID that follows the address", async () => {
    const choice = { claims: { email: "kim@example.com" } };
    const { payload } = await jwtVerify(await tokenFor(choice), await publishedKeys(), {
      issuer: `${login}/${defaultTenant.id}/v2.0`,
      audience: microsoft.clientId,
    });
    expect(payload).toMatchObject({
      tid: defaultTenant.id,
      email: "kim@example.com",
      xms_edov: true,
      nonce: "n",
    });
    expect(payload).not.toHaveProperty("email_verified");
    expect(payload.oid).toMatch(/^[\da-f-]{36}$/);
    expect(decodeJwt(await tokenFor(choice)).oid).toBe(payload.oid);
  });

  it("takes given claims, and loses those that are null", async () => {
    const claims = decodeJwt(await tokenFor({ claims: { tid: otherTenant.id, xms_edov: null } }));
    expect(claims.iss).toBe(`${login}/${otherTenant.id}/v2.0`);
    expect(claims).not.toHaveProperty("xms_edov");
  });

  it("can be spoiled on request", async () => {
    const token = await tokenFor({ idToken: { tid: "forged" }, key: "unknown" });
    expect(decodeJwt(token)).toMatchObject({ tid: "forged", iss: `${login}/${defaultTenant.id}/v2.0` });
    await expect(jwtVerify(token, await publishedKeys())).rejects.toThrow("no applicable key");
  });

  it("has only the claims of its scopes", async () => {
    const claims = await claimsOf("work", "common", { scope: "openid" });
    expect(Object.keys(claims).sort().join(" ")).toBe("aud exp iat iss nbf nonce sub ver");
  });

  it("has no xms_edov without an address", async () => {
    const claims = await claimsOf("no-email");
    expect([claims.email, claims.xms_edov]).toEqual([undefined, undefined]);
  });

  it("has another subject, but the same object ID, for another registration", async () => {
    const client = { ...microsoft, clientId: "another", tenant: "corp.example" };
    const other = await startSimulator({ microsoft: client });
    onTestFinished(() => other.close());
    const otherFlow = codeFlowOf(other, client, "openid profile");
    const [here, there] = [await claimsOf("personal"), await claimsOf("personal", "common", {}, otherFlow)];
    expect(there.oid).toBe(here.oid);
    expect(there.sub).not.toBe(here.sub);
    // The work personas live in the client's own tenant.
    expect((await claimsOf("work", "corp.example", {}, otherFlow)).tid).not.toBe(defaultTenant.id);
  });

  it("shows a guest as another object, and only in the tenant that invited them", async () => {
    const [atHome, asGuest] = [await claimsOf("guest"), await claimsOf("guest", defaultTenant.id)];
    expect([atHome.tid, atHome.idp]).toEqual([otherTenant.id, undefined]);
    expect(asGuest).toMatchObject({
      tid: defaultTenant.id,
      idp: `https://sts.windows.net/${otherTenant.id}/`,
    });
    expect(asGuest.oid).not.toBe(atHome.oid);
  });
});

describe("refusals", () => {
  it.each([
    ["personal", "organizations", "AADSTS500200"],
    ["personal", defaultTenant.id, "AADSTS50020:"],
    ["work", "consumers", "AADSTS50020:"],
    ["guest", "consumers", "AADSTS50020:"],
    ["work", otherTenant.domain, "AADSTS50020:"],
  ])("keep the %s account on the page of %s", async (persona, tenant, error) => {
    await expect(claimsOf(persona, tenant)).rejects.toThrow(error);
  });

  it("never redirect to an address that is not registered", async () => {
    const fields = { redirect_uri: `${microsoft.redirectUris[0]}/` };
    await expect(claimsOf("work", "common", fields)).rejects.toThrow("AADSTS50011");
  });

  it.each([
    [{ client_secret: "wrong" }, 401, 7000215],
    [{ client_id: "wrong" }, 400, 700016],
    [{ code_verifier: undefined }, 400, 501481],
    [{ redirect_uri: "http://other.localhost/" }, 400, 500112],
  ])("meet an exchange with %o", async (fields, status, number) => {
    const response = await flow.exchange(tokenAt(), await flow.control(authorizeAt(), {}), fields);
    expect([response.status, (await response.json()).error_codes]).toEqual([status, [number]]);
  });

  it("meet a code that is taken to another tenant, and spend it", async () => {
    const callback = await flow.control(authorizeAt(), {});
    expect((await jsonOf(flow.exchange(tokenAt(otherTenant.id), callback))).error_codes).toEqual([700005]);
    expect((await jsonOf(flow.exchange(tokenAt(), callback))).error_codes).toEqual([70008]);
  });
});
