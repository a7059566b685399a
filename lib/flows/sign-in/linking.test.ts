import { describe, expect, it } from "vitest";
import { db } from "@/lib/platform/db/client";
import { createUser, flowsOf, RETURN_TO, times, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { accountRowCounts, subjectsSentTo, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";

const hub = useHub();
const { redirectFlow, fromApp, appPassword } = flowsOf(hub);
const newSubject = () => crypto.randomUUID();
const press = (claims: object) => hub.simulated.pressGoogleButton(hub.browser(), claims);

describe("1. a known subject", () => {
  it.each([{ email: null }, { email: uniqueEmail(), email_verified: false }])(
    "wins when its email is now missing or unverified (%#)",
    async (claims) => {
      const sub = newSubject();
      const { user } = await hub.signedIn({ sub });
      expect((await hub.signedIn({ sub, ...claims })).user).toEqual(user);
    },
  );

  it("is not the same subject at the other provider, or in other letter case", async () => {
    const sub = `a${newSubject()}`;
    const ids = [
      (await hub.signedIn({ sub })).user.id,
      (await hub.signedIn({ sub: sub.toUpperCase() })).user.id,
      (await fromApp("apple", "signup", { sub })).json.user.id,
    ];
    expect(new Set(ids).size).toBe(3);
  });
});

describe("2. a new subject", () => {
  it.each(["google", "apple"] as const)(
    "of %s with someone's address unverified writes nothing",
    async (provider) => {
      const { email } = await createUser();
      const before = await accountRowCounts();
      const claims = { email, email_verified: false };
      expect((await redirectFlow(provider, hub.browser(), { claims })).error).toBe("EMAIL_UNVERIFIED");
      expect((await fromApp(provider, "signin", claims)).error).toBe("EMAIL_UNVERIFIED");
      expect(await accountRowCounts()).toEqual(before);
    },
  );
});

describe("3. a verified email that matches a user", () => {
  it("links to that user, who keeps their password and is told", async () => {
    const user = await createUser({ email: uniqueEmail("example.org") });
    expect((await hub.signedIn({ email: user.email })).user.id).toBe(user.id);
    expect((await appPassword(user.email)).status).toBe(200);
    expect(await subjectsSentTo(hub.simulated, user.email)).toEqual([
      "Google was linked to your account at Foyer Demo",
    ]);
  });

  it.each([
    ["authoritative", {}, "gmail.com", {}, true],
    ["authoritative", {}, "example.org", { hd: "example.org" }, true],
    ["authoritative", {}, "example.org", {}, false],
    ["authoritative", {}, "notgmail.com", { hd: "" }, false],
    ["verified", { isNetworkAdmin: true }, "example.org", {}, false],
    ["verified", { isNetworkAdmin: true }, "gmail.com", {}, true],
    ["verified", { emailVerified: false }, "gmail.com", {}, false],
  ])(
    "under the policy %s, for %j at %s with %j, links at once: %s",
    async (policy, data, domain, claims, links) => {
      hub.configure({ FOYER_LINK_POLICY: policy });
      const user = await createUser({ email: uniqueEmail(domain), ...data });
      const { json } = await press({ email: user.email, ...claims });
      expect(json.user?.id).toBe(links ? user.id : undefined);
      expect(json.redirect_url.includes("/login?link=")).toBe(!links);
      expect((await userWithIdentities(user.email)).identities).toHaveLength(links ? 1 : 0);
    },
  );

  it("does not take Apple's word for a Gmail address as authoritative", async () => {
    hub.configure({ FOYER_LINK_POLICY: "authoritative" });
    const [gmail, icloud] = [await createUser(), await createUser({ email: uniqueEmail("icloud.com") })];
    expect((await fromApp("apple", "signin", { email: gmail.email })).error).toBe("ACCOUNT_PROOF_REQUIRED");
    expect((await fromApp("apple", "signin", { email: icloud.email })).json.user.id).toBe(icloud.id);
  });

  it("links once and tells once when ten sign-ins race", async () => {
    const { email } = await createUser();
    await times(10, () => hub.signedIn({ email }));
    expect((await userWithIdentities(email)).identities).toHaveLength(1);
    expect(await subjectsSentTo(hub.simulated, email)).toHaveLength(1);
  });
});

describe("4. anyone else", () => {
  it("becomes an active, verified user with no password and no mail to confirm", async () => {
    const { email } = (await hub.signedIn()).user;
    expect(await userWithIdentities(email)).toMatchObject({
      status: "active",
      emailVerified: true,
      passwordHash: null,
      name: null,
      identities: [{ provider: "google", email }],
    });
    expect(await subjectsSentTo(hub.simulated, email)).toEqual(["Welcome to Foyer Demo"]);
  });

  it("becomes one user when Google and Apple race", async () => {
    const email = uniqueEmail("example.org");
    const replies = await times(10, (index) =>
      redirectFlow(index % 2 ? "google" : "apple", hub.browser(), { claims: { email } }),
    );
    expect(replies.map(({ headers }) => headers.location)).toEqual(Array(10).fill(RETURN_TO));
    expect((await userWithIdentities(email)).identities).toHaveLength(2);
    expect((await subjectsSentTo(hub.simulated, email)).filter((text) => /^Welcome/.test(text))).toHaveLength(
      1,
    );
  });

  it("leaves no password behind when a stranger's password sign-up races it", async () => {
    await times(5, async () => {
      const email = uniqueEmail();
      const [signUp] = await Promise.all([
        hub.app().post("/api/auth/password/signup", { email, password: "a stranger's choice", terms: true }),
        hub.signedIn({ email }),
      ]);
      expect(signUp.status).toBe(202);
      expect(await userWithIdentities(email)).toMatchObject({ status: "active", passwordHash: null });
    });
  });
});

describe("5. a provider's new email", () => {
  it("is followed by identity and user, and announced to the old address", async () => {
    const [sub, email] = [newSubject(), uniqueEmail()];
    const { user } = await hub.signedIn({ sub });
    await hub.signedIn({ sub, email });
    expect(await userWithIdentities(email)).toMatchObject({ id: user.id, identities: [{ email }] });
    expect((await hub.simulated.waitForMail(user.email, /was changed/)).text).toContain(email);
  });

  it("keeps a linked subject with its user when it is someone else's, and records the conflict", async () => {
    const sub = newSubject();
    const [{ user }, holder] = [await hub.signedIn({ sub }), await createUser()];
    for (let signIns = 0; signIns < 2; signIns++) {
      expect((await hub.signedIn({ sub, email: holder.email })).user).toEqual(user);
    }
    expect((await userWithIdentities(user.email)).identities).toMatchObject([{ email: holder.email }]);
    expect(await userWithIdentities(holder.email)).toEqual({ ...holder, identities: [] });
    expect(await db().emailConflict.count({ where: { holderId: holder.id } })).toBe(1);
    expect(await db().auditEvent.count({ where: { userId: user.id, type: "email-conflict" } })).toBe(1);

    const email = uniqueEmail();
    expect((await hub.signedIn({ sub, email })).user).toMatchObject({ id: user.id, email });
    expect(await db().emailConflict.count({ where: { holderId: holder.id } })).toBe(0);
  });

  it("goes to one of two users who move to it together, and both are signed in", async () => {
    const [subjects, email] = [[newSubject(), newSubject()], uniqueEmail()];
    const before = await Promise.all(subjects.map((sub) => hub.signedIn({ sub })));
    const after = await Promise.all(subjects.map((sub) => hub.signedIn({ sub, email })));
    expect(await Promise.all(after.map((browser) => whoIs(browser)))).toEqual(
      before.map(({ user }) => user.id),
    );
    expect(after.filter(({ user }) => user.email === email)).toHaveLength(1);
    expect(await db().emailConflict.count({ where: { email } })).toBe(1);
  });

  it("does not move an account that is kept under another address", async () => {
    const [sub, email] = [newSubject(), uniqueEmail()];
    const { user } = await hub.signedIn({ sub });
    await db().user.update({ where: { id: user.id }, data: { email } });
    expect((await hub.signedIn({ sub, email: uniqueEmail() })).user.email).toBe(email);
  });
});

describe("6. details", () => {
  it("compares emails without regard to case", async () => {
    const user = await createUser();
    expect((await hub.signedIn({ email: user.email.toUpperCase() })).user).toMatchObject({
      id: user.id,
      email: user.email,
    });
  });

  it("stores name and avatar on the identity, and fills the user's only where empty", async () => {
    const { email } = await createUser({ name: "Chosen" });
    await hub.signedIn({ email, name: "First", picture: "https://example.org/1.png" });
    await hub.signedIn({ email, name: "Second", picture: "https://example.org/2.png" });
    expect(await userWithIdentities(email)).toMatchObject({
      name: "Chosen",
      avatarUrl: "https://example.org/1.png",
      identities: [{ name: "Second", avatarUrl: "https://example.org/2.png" }],
    });
  });

  it("keeps the last sign-in of the user and of each identity", async () => {
    const { email } = (await hub.signedIn()).user;
    await fromApp("apple", "signin", { email });
    const between = new Date();
    await hub.signedIn({ email });
    const { lastSignInAt, identities } = await userWithIdentities(email);
    const moments = [lastSignInAt, ...identities.map((identity) => identity.lastSignInAt)];
    expect(moments.map((moment) => moment! > between)).toEqual([true, true, false]);
  });
});
