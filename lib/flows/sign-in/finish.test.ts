import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import type { Client, Reply } from "@/test/client";
import {
  createUser,
  enableTwoFactor,
  flowsOf,
  OTHER_PASSWORD,
  queryOf,
  RETURN_TO,
  submitPassword,
  totpCode,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { subjectsSentTo, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const { redirectFlow, fromApp, appPassword, withPassword, signUp, forgot } = flowsOf(hub);

type Method = [name: string, signIn: (email: string, browser: Client) => Promise<Reply>];

const IN_A_BROWSER: Method[] = [
  [
    "Google's button",
    (email, browser) => hub.simulated.pressGoogleButton(browser, { email }, { return_to: RETURN_TO }),
  ],
  ["Google's code flow", (email, browser) => redirectFlow("google", browser, { claims: { email } })],
  ["Apple", (email, browser) => redirectFlow("apple", browser, { claims: { email } })],
  ["a password", (email, browser) => submitPassword(browser, email)],
];
const FROM_AN_APP: Method[] = [
  ["Google in an app", (email) => fromApp("google", "signin", { email })],
  ["Apple in an app", (email) => fromApp("apple", "signin", { email })],
  ["a password in an app", (email) => appPassword(email)],
];
const BY_RESET: Method = [
  "a reset",
  async (email, browser) =>
    browser.submit("/forms/reset-password", { token: await forgot(email), password: OTHER_PASSWORD }),
];

const sessionCount = (userId: string) => db().session.count({ where: { userId } });
const deactivate = (id: string) => db().user.update({ where: { id }, data: { status: "deactivated" } });

describe.each([...IN_A_BROWSER, ...FROM_AN_APP])("%s", (_name, signIn) => {
  it("refuses a deactivated account, whether or not it has signed in this way before", async () => {
    const [known, unknown] = [await createUser(), await createUser()];
    await signIn(known.email, hub.browser());
    for (const { id, email } of [known, unknown]) {
      await deactivate(id);
      expect((await signIn(email, hub.browser())).error).toBe("DEACTIVATED");
    }
    expect([await sessionCount(known.id), await sessionCount(unknown.id)]).toEqual([1, 0]);
    expect((await userWithIdentities(unknown.email)).identities).toEqual([]);
  });

  it("opens no session on a pending account that it does not claim", async () => {
    const { email } = await createUser({
      email: uniqueEmail("example.org"),
      status: "pending",
      emailVerified: false,
    });
    await signIn(email, hub.browser());
    const { id, status, passwordHash } = await userWithIdentities(email);
    expect([await sessionCount(id), passwordHash === null]).toEqual(
      status === "pending" ? [0, false] : [1, true],
    );
  });
});

describe("two-factor", () => {
  async function protectedAccount() {
    const browser = await withPassword();
    const { secret } = await enableTwoFactor(browser);
    await browser.post("/api/auth/logout");
    return { ...browser.user, secret };
  }

  it.each([...IN_A_BROWSER, BY_RESET])(
    "stands before any session or link made by %s",
    async (_name, signIn) => {
      const [{ id, email, secret }, browser] = [await protectedAccount(), hub.browser()];
      const reply = await signIn(email, browser);
      const gate = reply.location ?? new URL(reply.json.redirect_url);
      expect([gate.pathname, reply.json?.user, await sessionCount(id)]).toEqual([
        "/login/two-factor",
        undefined,
        0,
      ]);
      expect((await userWithIdentities(email)).identities).toEqual([]);

      const form = { attempt: gate.searchParams.get("attempt")!, code: totpCode(secret) };
      expect((await browser.submit("/forms/two-factor", form)).headers.location).toBe(RETURN_TO);
      expect(await whoIs(browser)).toBe(id);
    },
  );

  it.each(FROM_AN_APP)("stands before any token given for %s", async (_name, signIn) => {
    const { id, email, secret } = await protectedAccount();
    const reply = await signIn(email, hub.app());
    expect([reply.status, reply.error, await sessionCount(id)]).toEqual([401, "TOTP_REQUIRED", 0]);
    const { challenge } = reply.json.error;
    expect(await whoIs(hub.app(), challenge)).toBeUndefined();
    const { tokens } = (await hub.app().post("/api/auth/totp", { challenge, code: totpCode(secret) })).json;
    expect(await whoIs(hub.app(), tokens.accessToken)).toBe(id);
  });

  it("cannot be claimed as passed in a request, or reached around by the terms gate", async () => {
    const [browser, email] = [hub.browser(), uniqueEmail()];
    const { attempt } = queryOf(await redirectFlow("google", browser, { claims: { email } }, { terms: "" }));
    const owner = await withPassword({ email });
    await enableTwoFactor(owner);
    const reply = await browser.submit("/forms/terms", {
      attempt: attempt!,
      terms: "1",
      secondFactorOf: owner.user.id,
    });
    expect([reply.location?.pathname, await whoIs(browser)]).toEqual(["/login/two-factor", undefined]);
  });

  it("does not let in someone who was deactivated while they looked for their code", async () => {
    const { id, email, secret } = await protectedAccount();
    const { challenge } = (await appPassword(email)).json.error;
    await deactivate(id);
    expect((await hub.app().post("/api/auth/totp", { challenge, code: totpCode(secret) })).error).toBe(
      "DEACTIVATED",
    );
  });
});

describe("a deactivated account", () => {
  it("gets no reset mail, and cannot use a link that it had", async () => {
    const [user, pendingEmail, browser] = [await createUser(), uniqueEmail(), hub.browser()];
    const [resetToken, signUpToken] = [await forgot(user.email), await signUp(browser, pendingEmail)];
    await db().user.updateMany({
      where: { email: { in: [user.email, pendingEmail] } },
      data: { status: "deactivated" },
    });
    const replies = [
      await browser.submit("/forms/reset-password", { token: resetToken, password: OTHER_PASSWORD }),
      await browser.submit("/forms/confirm-sign-up", { token: signUpToken }),
    ];
    expect(replies.map(({ error }) => error)).toEqual(["DEACTIVATED", "DEACTIVATED"]);
    expect((await hub.app().post("/api/auth/password/forgot", { email: user.email })).status).toBe(202);
    expect(await subjectsSentTo(hub.simulated, user.email)).toHaveLength(1);
  });

  it("does not show as such to someone without its password", async () => {
    const { email } = await createUser({ status: "deactivated" });
    expect((await appPassword(email, OTHER_PASSWORD)).error).toBe("INVALID_CREDENTIALS");
  });
});

describe("a pending account that a stranger registered", () => {
  it.each([
    ["Google's button", "gmail.com", IN_A_BROWSER[0]![1]],
    ["Apple", "icloud.com", IN_A_BROWSER[2]![1]],
    ["a provider that does not run the mailbox", "example.org", IN_A_BROWSER[0]![1]],
    ["an app's sign-up", "gmail.com", (email: string) => fromApp("google", "signup", { email })],
  ])("goes to the owner who comes by %s, with nothing of the stranger's", async (_name, domain, signIn) => {
    const [stranger, email, referrer] = [hub.browser(), uniqueEmail(domain), await createUser()];
    const choices = { username: email.split("@")[0], role: "seller", referralCode: referrer.referralCode };
    const token = await signUp(stranger, email, choices);
    await db().user.update({ where: { email }, data: { locale: "de" } });
    expect((await appPassword(email, undefined, stranger)).error).toBe("ACCOUNT_INACTIVE");

    expect((await signIn(email, hub.browser())).error).toBeUndefined();
    const user = await userWithIdentities(email);
    expect(user).toMatchObject({ status: "active", emailVerified: true, passwordHash: null, locale: "en" });
    expect(user).toMatchObject({ username: null, role: null, referredById: null });
    expect(await sessionCount(user.id)).toBe(1);
    expect((await stranger.submit("/forms/confirm-sign-up", { token })).error).toBe("INVALID_LINK");
    expect((await appPassword(email)).error).toBe("INVALID_CREDENTIALS");
  });

  it("does not pass the stranger's consent or language off as the owner's", async () => {
    const email = uniqueEmail();
    await signUp(hub.browser(), email);
    await db().user.update({ where: { email }, data: { locale: "de" } });
    expect((await redirectFlow("google", hub.browser(), { claims: { email } }, { terms: "" })).error).toBe(
      "TERMS_REQUIRED",
    );
    expect((await fromApp("google", "signin", { email })).error).toBe("USER_NOT_FOUND");
    expect((await fromApp("google", "signup", { email }, { terms: undefined })).error).toBe("TERMS_REQUIRED");
    expect((await userWithIdentities(email)).status).toBe("pending");

    const before = new Date();
    await fromApp("google", "signup", { email });
    const { termsAcceptedAt, createdAt, locale } = await userWithIdentities(email);
    expect([termsAcceptedAt! >= before, createdAt >= before, locale]).toEqual([true, true, "en"]);
  });
});
