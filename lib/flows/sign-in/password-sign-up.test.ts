import { describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import * as users from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import {
  createUser,
  flowsOf,
  OTHER_PASSWORD,
  PASSWORD,
  queryOf,
  RETURN_TO,
  submitPassword,
  times,
  tokenOf,
  whoIs,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { subjectsSentTo, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const { signUp, appPassword, forgot } = flowsOf(hub);

const confirm = (token: string, browser = hub.browser(), password = "") =>
  browser.submit("/forms/confirm-sign-up", { token, password, terms: "1" });
const submitSignUp = (email: string, fields = {}) =>
  hub.browser().submit("/forms/sign-up", {
    email,
    password: OTHER_PASSWORD,
    terms: "1",
    return_to: RETURN_TO,
    ...fields,
  });
const worksFor = async (email: string) => [
  (await appPassword(email, PASSWORD)).status,
  (await appPassword(email, OTHER_PASSWORD)).status,
];

describe("a new address", () => {
  it("stays pending until the link is used, which welcomes and carries on to the return URL", async () => {
    const [browser, email] = [hub.browser(), uniqueEmail()];
    const token = await signUp(browser, email, { email: ` ${email.toUpperCase()} `, username: "Ada.L" });
    expect(await whoIs(browser)).toBeUndefined();
    expect(queryOf(await submitPassword(browser, email))).toEqual({
      error: "account_inactive",
      return_to: RETURN_TO,
    });
    expect(await subjectsSentTo(hub.simulated, email)).toEqual(["Confirm your email for Foyer Demo"]);

    expect((await confirm(token, browser)).headers.location).toBe(RETURN_TO);
    expect((await browser.get("/api/session")).json.user).toMatchObject({
      email,
      emailVerified: true,
      username: "ada.l",
      name: null,
    });
    await hub.simulated.waitForMail(email, /^Welcome/);
    for (const login of [" ADA.l ", ` ${email.toUpperCase()}`])
      expect((await appPassword(login)).status).toBe(200);
  });

  it("is confirmed in another browser, which keeps the password by typing it", async () => {
    const [email, other] = [uniqueEmail(), hub.browser()];
    const token = await signUp(hub.browser(), email);
    expect(queryOf(await confirm(token, other, OTHER_PASSWORD))).toEqual({ error: "wrong_password", token });
    expect((await confirm(token, other, PASSWORD)).headers.location).toBe(RETURN_TO);
    expect(await worksFor(email)).toEqual([200, 401]);
  });

  it("gets a new link, with the same return URL, after the first has expired", async () => {
    const [browser, email] = [hub.browser(), uniqueEmail()];
    const expired = await signUp(browser, email);
    await db().mailLink.updateMany({ where: { email }, data: { expiresAt: new Date() } });
    expect((await confirm(expired, browser)).error).toBe("INVALID_LINK");
    await browser.submit("/forms/resend", { email });
    const token = tokenOf(await hub.simulated.waitForMail(email, /^Confirm/, 2));
    expect((await confirm(token, browser)).headers.location).toBe(RETURN_TO);
    expect(await worksFor(email)).toEqual([200, 401]);
  });

  it("is confirmed by one of fifty simultaneous uses, and not by a GET", async () => {
    const [browser, email, referrer] = [hub.browser(), uniqueEmail(), await createUser()];
    const token = await signUp(browser, email, { referralCode: referrer.referralCode });
    expect((await browser.get(`/forms/confirm-sign-up?token=${token}`)).status).toBe(405);
    const replies = await times(50, () =>
      confirm(token, Object.assign(hub.browser(), { cookies: new Map(browser.cookies) })),
    );
    expect(replies.map(({ error }) => error).sort()).toEqual([...Array(49).fill("INVALID_LINK"), undefined]);
    expect((await userWithIdentities(referrer.email)).referralCount).toBe(1);
  });

  it.each([
    [{ email: "a@example.com,b@example.com" }, "invalid_email"],
    [{ password: "short" }, "password_too_short"],
    [{ password: "password123" }, "password_too_common"],
    [{ username: "someone@example.com" }, "invalid_username"],
    [{ username: "аda" }, "invalid_username"],
  ])("is refused with %j, and keeps the return URL", async (fields, error) => {
    const before = await db().user.count();
    expect(queryOf(await submitSignUp(uniqueEmail(), fields))).toEqual({ error, return_to: RETURN_TO });
    expect(await db().user.count()).toBe(before);
  });

  it("shares no username, in any letter case or race", async () => {
    const people = await times(4, async (index) => {
      const [browser, email] = [hub.browser(), uniqueEmail()];
      return { browser, token: await signUp(browser, email, { username: index % 2 ? "grace" : "GRACE" }) };
    });
    const replies = await Promise.all(people.map(({ token, browser }) => confirm(token, browser)));
    expect(replies.map(({ error }) => error)).toEqual(Array(4).fill(undefined));
    expect(await db().user.findMany({ where: { username: "grace" } })).toMatchObject([{ status: "active" }]);
    expect((await submitSignUp(uniqueEmail(), { username: "Grace" })).error).toBe("USERNAME_TAKEN");
  });
});

describe.each([
  ["a reset", async (email: string) => ["reset-password", await forgot(email), PASSWORD]],
  ["the stranger's link", async (_email: string, token: string) => ["confirm-sign-up", token, ""]],
])("the owner who claims a stranger's sign-up by %s", (_name, arrive) => {
  it("gives their own consent and role, and gets no username or referrer", async () => {
    const [owner, email, referrer] = [hub.browser(), uniqueEmail(), await createUser()];
    const strangers = { username: email.split("@")[0], role: "seller", referralCode: referrer.referralCode };
    const [form, token, password] = await arrive(email, await signUp(hub.browser(), email, strangers));
    const submit = (fields = {}) =>
      owner.submit(`/forms/${form}`, { token: token!, password: password!, ...fields });
    expect((await submit()).error).toBe("TERMS_REQUIRED");
    expect((await userWithIdentities(email)).status).toBe("pending");

    const before = new Date();
    expect((await submit({ terms: "1" })).headers.location).toBe(RETURN_TO);
    const user = await userWithIdentities(email);
    expect(user).toMatchObject({ status: "active", username: null, role: null, referredById: null });
    expect([
      user.termsAcceptedAt! >= before,
      (await userWithIdentities(referrer.email)).referralCount,
    ]).toEqual([true, 0]);
  });
});

describe("a pending account", () => {
  it("keeps what its maker chose when they come by a reset in the same browser", async () => {
    const [browser, email] = [hub.browser(), uniqueEmail()];
    await signUp(browser, email, { username: "forgetful", role: "seller" });
    await browser.submit("/forms/reset-password", { token: await forgot(email), password: OTHER_PASSWORD });
    expect(await userWithIdentities(email)).toMatchObject({
      status: "active",
      username: "forgetful",
      role: "seller",
    });
  });

  it("reserves no username against a profile or an admin", async () => {
    for (const username of ["wanted", "needed"]) await signUp(hub.browser(), uniqueEmail(), { username });
    const browser = await hub.signedIn();
    await browser.submit("/forms/account/profile", { name: "", username: "wanted", locale: "en" });
    expect((await userWithIdentities(browser.user.email)).username).toBe("wanted");
    expect(await users.createUser(COMMAND_LINE, { email: uniqueEmail(), username: "needed" })).toMatchObject({
      username: "needed",
    });
  });

  it("does not shadow an imported username that looks like its address", async () => {
    const username = uniqueEmail();
    const { id } = await createUser({ username });
    await signUp(hub.browser(), username, { password: OTHER_PASSWORD });
    expect((await appPassword(username)).json.user.id).toBe(id);
  });

  it("does not keep a user from following their provider to its address", async () => {
    const [sub, email] = [crypto.randomUUID(), uniqueEmail()];
    const { user } = await hub.signedIn({ sub });
    const token = await signUp(hub.browser(), email);
    expect((await hub.signedIn({ sub, email })).user).toMatchObject({ id: user.id, email });
    expect((await confirm(token)).error).toBe("INVALID_LINK");
  });

  it("leaves nothing of the stranger's when an admin deactivates and reactivates it", async () => {
    const email = uniqueEmail();
    await signUp(hub.browser(), email, { username: "leftover", role: "seller" });
    await users.deactivateUser(COMMAND_LINE, email);
    const nothing = { passwordHash: null, username: null, role: null, termsAcceptedAt: null };
    expect(await users.reactivateUser(COMMAND_LINE, email)).toMatchObject(nothing);
  });
});

describe("a link never activates someone else's password", () => {
  it("when the owner follows a stranger's link", async () => {
    const [owner, email] = [hub.browser(), uniqueEmail()];
    await confirm(await signUp(hub.browser(), email, { password: OTHER_PASSWORD }), owner);
    expect(await whoIs(owner)).toEqual(expect.any(String));
    expect(await worksFor(email)).toEqual([401, 401]);
  });

  it.each(["before", "after"])("when a stranger signs up %s the owner", async (order) => {
    const [owner, email] = [hub.browser(), uniqueEmail()];
    const strangerSignsUp = () => signUp(hub.browser(), email, { password: OTHER_PASSWORD });
    const earlier = order === "before" ? await strangerSignsUp() : undefined;
    const own = await signUp(owner, email);
    const strangers = earlier ?? (await strangerSignsUp());
    await confirm(own, owner);
    expect((await confirm(strangers, owner)).error).toBe("INVALID_LINK");
    expect(await worksFor(email)).toEqual([200, 401]);
  });

  it("when the owner has signed up too, and follows the link that a stranger had sent again", async () => {
    const [owner, stranger, email] = [hub.browser(), hub.browser(), uniqueEmail()];
    await signUp(stranger, email, { password: OTHER_PASSWORD });
    await signUp(owner, email);
    await stranger.submit("/forms/resend", { email });
    await confirm(tokenOf(await hub.simulated.waitForMail(email, /^Confirm/, 3)), owner);
    expect((await appPassword(email, OTHER_PASSWORD)).error).toBe("INVALID_CREDENTIALS");
  });

  it("when the owner comes by a reset", async () => {
    const email = uniqueEmail();
    await signUp(hub.browser(), email, { password: OTHER_PASSWORD });
    await hub
      .browser()
      .submit("/forms/reset-password", { token: await forgot(email), password: PASSWORD, terms: "1" });
    expect(await worksFor(email)).toEqual([200, 401]);
  });
});

describe("an address that has an account", () => {
  it("gets the same answer as a new one, changes nothing, and its owner is told how they sign in", async () => {
    const [withPassword, withGoogle] = [await createUser(), (await hub.signedIn()).user];
    const before = [await userWithIdentities(withPassword.email), await userWithIdentities(withGoogle.email)];
    const answers = [];
    for (const email of [uniqueEmail(), withPassword.email, withGoogle.email]) {
      const { status, headers, setCookies } = await submitSignUp(email, { role: "seller" });
      answers.push({ status, location: headers.location, cookies: setCookies.map((line) => line.length) });
    }
    expect(answers).toEqual(Array(3).fill(answers[0]));
    expect([
      await userWithIdentities(withPassword.email),
      await userWithIdentities(withGoogle.email),
    ]).toEqual(before);

    const told = (email: string) => hub.simulated.waitForMail(email, /^You already have/);
    expect((await told(withPassword.email)).text).toContain("You sign in with your password.");
    expect((await told(withGoogle.email)).text).toContain("You sign in with Google.");
    expect((await told(withGoogle.email)).link.searchParams.get("return_to")).toBe(RETURN_TO);
  });

  it("is not given away by naming its username", async () => {
    const { email } = await createUser({ username: "well-known" });
    for (const guess of [uniqueEmail(), email]) {
      expect((await submitSignUp(guess, { username: "well-known" })).error).toBe("USERNAME_TAKEN");
    }
  });

  it("gets the same answer to a resend as an unknown one, and no mail", async () => {
    for (const email of [(await createUser()).email, uniqueEmail()]) {
      expect(await hub.app().post("/api/auth/password/resend", { email })).toMatchObject({
        status: 202,
        text: "{}",
      });
      expect(await subjectsSentTo(hub.simulated, email)).toEqual([]);
    }
  });
});
