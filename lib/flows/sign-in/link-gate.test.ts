import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import {
  createUser,
  enableTwoFactor,
  expireAttempt,
  flowsOf,
  OTHER_PASSWORD,
  PASSWORD,
  queryOf,
  RETURN_TO,
  submitPassword,
  tokenOf,
  totpCode,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub({ FOYER_LINK_POLICY: "authoritative" });
const { redirectFlow, fromApp, appPassword, withPassword } = flowsOf(hub);

const thirdParty = () => ({ email: uniqueEmail("example.org") });
const providersOf = async (email: string) =>
  (await userWithIdentities(email)).identities.map(({ provider }) => provider);

async function atGate(email: string) {
  const browser = hub.browser();
  const gate = await redirectFlow("google", browser, { claims: { email } });
  expect([gate.location?.pathname, queryOf(gate).return_to]).toEqual(["/login", RETURN_TO]);
  expect(await whoIs(browser)).toBeUndefined();
  return { browser, link: queryOf(gate).link! };
}

async function mailedProof({ browser, link }: Awaited<ReturnType<typeof atGate>>, email: string) {
  await browser.submit("/forms/mail-account-proof", { link });
  return tokenOf(await hub.simulated.waitForMail(email, /^Link Google/));
}

describe("the link completes with no second trip to the provider", () => {
  it("after the account's password, and not after a wrong one", async () => {
    const { email } = await createUser(thirdParty());
    const { browser, link } = await atGate(email);
    const refused = await submitPassword(browser, email, OTHER_PASSWORD, { link });
    expect(queryOf(refused)).toEqual({ error: "invalid_credentials", link, return_to: RETURN_TO });
    expect(await providersOf(email)).toEqual([]);

    expect((await submitPassword(browser, email, PASSWORD, { link })).headers.location).toBe(RETURN_TO);
    expect(await providersOf(email)).toEqual(["google"]);
    await hub.simulated.waitForMail(email, /^Google was linked/);
  });

  it("after a provider that is linked already", async () => {
    const claims = thirdParty();
    await fromApp("apple", "signup", claims);
    const { browser, link } = await atGate(claims.email);
    expect((await redirectFlow("apple", browser, { claims }, { link })).headers.location).toBe(RETURN_TO);
    expect(await providersOf(claims.email)).toEqual(["apple", "google"]);
  });

  it("after a mailed link, which works only in the browser that asked, and keeps the password", async () => {
    const { email } = await createUser(thirdParty());
    const gate = await atGate(email);
    const token = await mailedProof(gate, email);
    expect((await hub.browser().submit("/forms/prove-account", { token })).error).toBe("WRONG_BROWSER");
    expect(await providersOf(email)).toEqual([]);

    expect((await gate.browser.submit("/forms/prove-account", { token })).headers.location).toBe(RETURN_TO);
    expect([await providersOf(email), (await appPassword(email)).status]).toEqual([["google"], 200]);
    expect((await gate.browser.submit("/forms/prove-account", { token })).error).toBe("INVALID_LINK");
  });

  it("after an app's sign-in that brings the challenge", async () => {
    const { email } = await createUser(thirdParty());
    const refused = await fromApp("google", "signin", { email });
    expect(refused).toMatchObject({ status: 403, error: "ACCOUNT_PROOF_REQUIRED" });
    const link = refused.json.error.challenge;
    await hub.app().post("/api/auth/password/signin", { login: email, password: PASSWORD, link });
    expect((await fromApp("google", "signin", { email })).status).toBe(200);
  });

  it("only once the second factor is given too", async () => {
    const owner = await withPassword(thirdParty());
    const { secret } = await enableTwoFactor(owner);
    const { email } = owner.user;
    const gate = await atGate(email);
    const next = await gate.browser.submit("/forms/prove-account", { token: await mailedProof(gate, email) });
    expect([next.location?.pathname, await providersOf(email)]).toEqual(["/login/two-factor", []]);
    await gate.browser.submit("/forms/two-factor", {
      attempt: queryOf(next).attempt!,
      code: totpCode(secret),
    });
    expect(await providersOf(email)).toEqual(["google"]);
  });
});

describe("nothing is linked", () => {
  it("when the owner is lured into signing in with a stranger's handle", async () => {
    const { email } = await createUser(thirdParty());
    const fromAnApp = (await fromApp("google", "signin", { email })).json.error.challenge;
    for (const link of [(await atGate(email)).link, fromAnApp]) {
      expect((await submitPassword(hub.browser(), email, PASSWORD, { link })).headers.location).toBe(
        RETURN_TO,
      );
    }
    expect(await providersOf(email)).toEqual([]);
  });

  it("when the proof is of another account", async () => {
    const [victim, own] = [await createUser(thirdParty()), await createUser()];
    const { browser, link } = await atGate(victim.email);
    await submitPassword(browser, own.email, PASSWORD, { link });
    expect([await whoIs(browser), await providersOf(victim.email), await providersOf(own.email)]).toEqual([
      own.id,
      [],
      [],
    ]);
  });

  it("when the waiting identity is offered as its own proof, or at another gate", async () => {
    const { email } = await createUser(thirdParty());
    const { browser, link } = await atGate(email);
    await redirectFlow("google", browser, { claims: { email } }, { link });
    expect((await browser.submit("/forms/terms", { attempt: link, terms: "1" })).error).toBe("INVALID_STATE");
    expect([await whoIs(browser), await providersOf(email)]).toEqual([undefined, []]);
  });

  it("when the attempt has expired", async () => {
    const { email } = await createUser(thirdParty());
    const { browser, link } = await atGate(email);
    await expireAttempt(link);
    await submitPassword(browser, email, PASSWORD, { link });
    expect(await providersOf(email)).toEqual([]);
  });
});

describe("an active account whose address was never verified", () => {
  it("loses its password, identities and sessions to whoever proves the mailbox", async () => {
    const squatter = await withPassword({
      emailVerified: false,
      identities: { create: { provider: "apple", subject: "squatter" } },
    });
    const { id, email } = squatter.user;
    const gate = await atGate(email);
    await gate.browser.submit("/forms/prove-account", { token: await mailedProof(gate, email) });
    expect([await whoIs(gate.browser), await whoIs(squatter)]).toEqual([id, undefined]);
    expect(await userWithIdentities(email)).toMatchObject({
      emailVerified: true,
      passwordHash: null,
      identities: [{ provider: "google" }],
    });
  });

  it.each([
    ["gmail.com", true],
    ["example.org", false],
  ])("at %s is verified by its password together with Google: %s", async (domain, emailVerified) => {
    const { id, email, passwordHash } = await createUser({
      email: uniqueEmail(domain),
      emailVerified: false,
    });
    const { browser, link } = await atGate(email);
    await submitPassword(browser, email, PASSWORD, { link });
    expect(await db().user.findUnique({ where: { id } })).toMatchObject({ emailVerified, passwordHash });
  });
});
