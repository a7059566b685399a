import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import type { Client } from "@/test/client";
import { createUser, flowsOf, OTHER_PASSWORD, queryOf, tokenOf, whoIs, type Provider } from "@/test/flows";
import { useHub } from "@/test/hub";
import { userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const { fromApp, withPassword, appPassword, forgot, signUp } = flowsOf(hub);

const identitiesOf = async ({ user }: { user: { email: string } }) =>
  (await userWithIdentities(user.email)).identities;
const beginLink = async (browser: Client, provider: Provider) =>
  (await browser.submit("/forms/account/link", { provider })).location!;

describe.each(["google", "apple"] as const)("linking %s", (provider) => {
  const link = async (browser: Client, claims = {}) =>
    hub.simulated.authorize(browser, await beginLink(browser, provider), { claims });

  it("adds an identity with another address to the account that asked, and tells it", async () => {
    const [browser, { email }] = [await withPassword(), await createUser()];
    expect(queryOf(await link(browser, { email })).done).toBe("linked");
    expect(await identitiesOf(browser)).toMatchObject([{ provider, email }]);
    expect((await fromApp(provider, "signin", { email })).json.user).toMatchObject({
      id: browser.user.id,
      email: browser.user.email,
    });
    await hub.simulated.waitForMail(browser.user.email, /was linked/);
  });

  it("takes no identity from another user, and none with an unverified address", async () => {
    const [browser, email] = [await withPassword(), uniqueEmail()];
    await fromApp(provider, "signup", { email });
    expect((await link(browser, { email })).error).toBe("IDENTITY_TAKEN");
    expect((await link(browser, { email_verified: false })).error).toBe("EMAIL_UNVERIFIED");
    expect([await identitiesOf(browser), await whoIs(browser)]).toEqual([[], browser.user.id]);
  });

  it("is not finished in another browser, or after signing out", async () => {
    const browser = await withPassword();
    const page = await beginLink(browser, provider);
    expect((await hub.simulated.authorize(await withPassword(), page)).error).toBe("INVALID_STATE");
    await browser.post("/api/auth/logout");
    expect((await hub.simulated.authorize(browser, page)).location?.pathname).toBe("/login");
    expect([await identitiesOf(browser), await whoIs(browser)]).toEqual([[], undefined]);
  });
});

it("links Google by its button", async () => {
  const browser = await withPassword();
  const credential = await hub.simulated.idToken(
    "google",
    (await browser.post("/api/auth/nonce", { connect: true })).json,
  );
  expect((await browser.post("/api/auth/google", { credential })).json.redirect_url).toContain("done=linked");
  expect(await identitiesOf(browser)).toHaveLength(1);
});

describe("unlinking", () => {
  async function withBothProviders() {
    const browser = await hub.signedIn();
    await fromApp("apple", "signin", { email: browser.user.email });
    const unlink = ({ id }: { id: string }) => browser.submit("/forms/account/unlink", { id });
    return { browser, unlink, identities: await identitiesOf(browser) };
  }

  it("leaves the last way in, even when two requests race", async () => {
    const { browser, unlink, identities } = await withBothProviders();
    expect((await Promise.all(identities.map(unlink))).map(({ error }) => error).sort()).toEqual([
      "LAST_SIGN_IN_METHOD",
      undefined,
    ]);
    await hub.simulated.waitForMail(browser.user.email, /was unlinked/);

    await browser.submit("/forms/account/password", { password: OTHER_PASSWORD });
    await unlink((await identitiesOf(browser))[0]!);
    expect(await identitiesOf(browser)).toEqual([]);
  });

  it("does not count a provider that is turned off as a way in", async () => {
    const { unlink, identities } = await withBothProviders();
    hub.configure({ APPLE_ENABLED: "false" });
    expect((await unlink(identities[0]!)).error).toBe("LAST_SIGN_IN_METHOD");
  });
});

it("changes the password by the policy, keeps this session, ends the others and tells the owner", async () => {
  const browser = await withPassword();
  const { id, email } = browser.user;
  const { tokens } = (await appPassword(email)).json;
  expect((await browser.submit("/forms/account/password", { password: email })).error).toBe(
    "PASSWORD_TOO_COMMON",
  );
  await browser.submit("/forms/account/password", { password: OTHER_PASSWORD });
  expect([await whoIs(browser), await whoIs(hub.app(), tokens.accessToken)]).toEqual([id, undefined]);
  expect([(await appPassword(email)).status, (await appPassword(email, OTHER_PASSWORD)).status]).toEqual([
    401, 200,
  ]);
  await hub.simulated.waitForMail(email, /^Your password .* was changed/);
});

describe("a change of email", () => {
  async function request(browser: Client, email = uniqueEmail()) {
    expect(queryOf(await browser.submit("/forms/account/email", { email })).done).toBe("emailSent");
    const token = tokenOf(await hub.simulated.waitForMail(email, /^Confirm your address/));
    return { email, confirm: (from = browser) => from.submit("/forms/account/confirm-email", { token }) };
  }
  const emailOf = async (browser: Client) => (await browser.get("/api/session")).json.user.email;

  it("is confirmed at the new address, announced to the old, and voids the old one's links", async () => {
    const browser = await withPassword();
    const old = browser.user.email;
    const token = await forgot(old);
    const { email, confirm } = await request(browser);
    expect((await hub.simulated.waitForMail(old, /was requested/)).text).toContain(email);
    expect(await emailOf(browser)).toBe(old);

    await confirm();
    expect(await emailOf(browser)).toBe(email);
    await hub.simulated.waitForMail(old, /was changed/);
    expect([(await appPassword(old)).status, (await appPassword(email)).status]).toEqual([401, 200]);
    expect(
      (await hub.browser().submit("/forms/reset-password", { token, password: OTHER_PASSWORD })).error,
    ).toBe("INVALID_LINK");
    expect((await confirm()).error).toBe("INVALID_LINK");
  });

  it("gives nothing to the reader of a mistyped address", async () => {
    const [browser, reader] = [await withPassword(), await withPassword()];
    const { confirm } = await request(browser);
    expect((await confirm(hub.browser())).location?.pathname).toBe("/login");
    expect((await confirm(reader)).error).toBe("INVALID_LINK");
    expect([await emailOf(browser), await emailOf(reader)]).toEqual([browser.user.email, reader.user.email]);
  });

  it("is called off by a newer request, and by a new password", async () => {
    const browser = await withPassword();
    const [first, second] = [await request(browser), await request(browser)];
    expect((await first.confirm()).error).toBe("INVALID_LINK");
    await browser.submit("/forms/account/password", { password: OTHER_PASSWORD });
    expect((await second.confirm()).error).toBe("INVALID_LINK");
  });

  it("says that an address is taken only to someone who reads its mail", async () => {
    const { confirm } = await request(await withPassword(), (await createUser()).email);
    expect((await confirm()).error).toBe("EMAIL_TAKEN");
  });

  it("is not blocked by a sign-up that nobody confirmed", async () => {
    const [browser, email] = [await withPassword(), uniqueEmail()];
    await signUp(hub.browser(), email);
    await (await request(browser, email)).confirm();
    expect(await db().user.findUnique({ where: { email } })).toMatchObject({ id: browser.user.id });
  });

  it("to the same address is refused, unless that has yet to be verified", async () => {
    const [verified, unverified] = [await withPassword(), await withPassword({ emailVerified: false })];
    expect((await verified.submit("/forms/account/email", { email: verified.user.email })).error).toBe(
      "EMAIL_UNCHANGED",
    );
    await (await request(unverified, unverified.user.email)).confirm();
    expect((await userWithIdentities(unverified.user.email)).emailVerified).toBe(true);
  });
});
