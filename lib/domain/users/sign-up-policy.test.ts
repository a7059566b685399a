import { describe, expect, it } from "vitest";
import { addUsersCommands } from "@/cli/users";
import { parseSettings } from "@/lib/platform/config/config";
import { db } from "@/lib/platform/db/client";
import { createUser, flowsOf, OTHER_PASSWORD, PASSWORD, queryOf, tokenOf, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { commandsOf } from "@/test/in-process-command";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub({ FOYER_ADDRESS_LIMIT_FACTOR: "10" });
const { redirectFlow, fromApp, appPassword, signUp, forgot } = flowsOf(hub);
const users = commandsOf(addUsersCommands);

const INVITED = { FOYER_SIGNUP: "invited" };
const AT_FIRM = { FOYER_SIGNUP_DOMAINS: "@Firm.example, other.example" };
const isActive = async (email: string) =>
  (await db().user.count({ where: { email, status: "active" } })) === 1;

async function confirmedByMail(email: string) {
  const browser = hub.browser();
  const { attempt } = queryOf(
    await redirectFlow("microsoft", browser, { claims: { oid: crypto.randomUUID(), email: null } }),
  );
  await browser.submit("/forms/mail-address", { attempt: attempt!, email });
  const token = tokenOf(await hub.simulated.waitForMail(email, /^Confirm your email for/));
  return (await browser.submit("/forms/confirm-address", { token })).error;
}

async function withPassword(email: string) {
  const body = { email, password: PASSWORD, terms: true };
  const reply = await hub.app().post("/api/auth/password/signup", body);
  if (reply.status !== 202) return reply.error;
  const token = tokenOf(await hub.simulated.waitForMail(email, /^Confirm your e/));
  return (await hub.browser().submit("/forms/confirm-sign-up", { token, password: PASSWORD })).error;
}

const byRedirect = (provider: string) => async (email: string) =>
  (await redirectFlow(provider, hub.browser(), { claims: { email } })).error;

/** Each gives the error that it met. */
const WAYS_IN: Record<string, (email: string) => Promise<string | undefined>> = {
  "Google's button": async (email) => (await hub.simulated.pressGoogleButton(hub.browser(), { email })).error,
  "Google's code flow": byRedirect("google"),
  Apple: byRedirect("apple"),
  GitHub: byRedirect("github"),
  "Google from an app": async (email) => (await fromApp("google", "signup", { email })).error,
  "Apple from an app": async (email) => (await fromApp("apple", "signup", { email })).error,
  "Microsoft and a mailed link": confirmedByMail,
  "a password": withPassword,
};

describe("with FOYER_SIGNUP=invited", () => {
  it.each(Object.entries(WAYS_IN))("%s lets in the invited address and no other", async (_name, signUpAs) => {
    hub.configure(INVITED);
    const [invited, stranger] = [uniqueEmail(), uniqueEmail()];
    await users.json("users", "invite", invited);

    expect(await signUpAs(stranger)).toBe("SIGNUP_CLOSED");
    expect(await db().user.count({ where: { email: stranger } })).toBe(0);
    expect(await signUpAs(invited)).toBeUndefined();
    expect([await isActive(invited), await db().invitation.count({ where: { email: invited } })]).toEqual([
      true,
      0,
    ]);
  });

  it("answers 403 and says whom to ask, also for an address that has an account", async () => {
    hub.configure({ ...INVITED, FOYER_SIGNUP_CONTACT: "the {front} desk" });
    for (const email of [uniqueEmail(), (await createUser()).email]) {
      const reply = await hub
        .app()
        .post("/api/auth/password/signup", { email, password: PASSWORD, terms: true });
      expect([reply.status, reply.json.error.message]).toEqual([
        403,
        expect.stringContaining("Ask the {front} desk"),
      ]);
    }
  });

  it("refuses before it asks for consent, and keeps the return URL", async () => {
    hub.configure(INVITED);
    const reply = await redirectFlow("google", hub.browser(), { claims: {} }, { terms: "" });
    expect(queryOf(reply)).toEqual({
      error: "signup_closed",
      return_to: expect.stringContaining("draft=42"),
    });
  });

  it("locks no user out, nor keeps them from another provider", async () => {
    const { id, email } = await createUser();
    hub.configure({ ...INVITED, ...AT_FIRM });
    expect((await appPassword(email)).json.user.id).toBe(id);
    expect(await whoIs(await hub.signedIn({ email }))).toBe(id);
  });

  it("refuses a sign-up that was begun while the hub was open, however it is finished", async () => {
    const [email, browser] = [uniqueEmail(), hub.browser()];
    const token = await signUp(browser, email);
    const { attempt } = queryOf(await redirectFlow("google", browser, { claims: {} }, { terms: "" }));
    hub.configure(INVITED);

    const reset = { token: await forgot(email), password: OTHER_PASSWORD, terms: "1" };
    expect([
      (await browser.submit("/forms/confirm-sign-up", { token })).error,
      (await browser.submit("/forms/reset-password", reset)).error,
      (await fromApp("google", "signup", { email })).error,
      (await browser.submit("/forms/terms", { attempt: attempt!, terms: "1" })).error,
    ]).toEqual(Array(4).fill("SIGNUP_CLOSED"));
    expect(await isActive(email)).toBe(false);
  });

  it("takes no provider's earlier check for an invited address under the authoritative policy", async () => {
    hub.configure({ ...INVITED, FOYER_LINK_POLICY: "authoritative" });
    const email = uniqueEmail("firm.example");
    await users.json("users", "invite", email);
    expect((await fromApp("google", "signup", { email })).error).toBe("SIGNUP_CLOSED");
    expect((await fromApp("google", "signup", { email, hd: "firm.example" })).status).toBe(200);
  });
});

describe("with FOYER_SIGNUP_DOMAINS", () => {
  it.each([
    ["firm.example", "firm.example", undefined],
    ["firm.example", undefined, "SIGNUP_CLOSED"],
    ["notfirm.example", "notfirm.example", "SIGNUP_CLOSED"],
    ["sub.firm.example", "sub.firm.example", "SIGNUP_CLOSED"],
    ["firm.example.test", "firm.example.test", "SIGNUP_CLOSED"],
    ["gmail.com", undefined, "SIGNUP_CLOSED"],
  ])("Google's word on an address at %s, in the Workspace %s, gives %s", async (domain, hd, error) => {
    hub.configure(AT_FIRM);
    expect((await fromApp("google", "signup", { email: uniqueEmail(domain), hd })).error).toBe(error);
  });

  it("counts a mailed link, and not GitHub's word", async () => {
    hub.configure(AT_FIRM);
    expect(await withPassword(uniqueEmail("firm.example"))).toBeUndefined();
    expect(await confirmedByMail(uniqueEmail("other.example"))).toBeUndefined();
    expect(await withPassword(uniqueEmail("notfirm.example"))).toBe("SIGNUP_CLOSED");
    expect(await byRedirect("github")(uniqueEmail("firm.example"))).toBe("SIGNUP_CLOSED");
  });

  it("does not open a hub that is for invited people", async () => {
    hub.configure({ ...INVITED, ...AT_FIRM });
    expect(await withPassword(uniqueEmail("firm.example"))).toBe("SIGNUP_CLOSED");
  });

  it.each([",", "*.firm.example", "firm"])("does not start with %s", (value) => {
    const { problems } = parseSettings({ ...hub.environment, FOYER_SIGNUP_DOMAINS: value });
    expect(problems.map(({ setting }) => setting)).toEqual(["FOYER_SIGNUP_DOMAINS"]);
  });
});
