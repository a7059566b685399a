import { describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { deactivateUser, reactivateUser } from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import type { Client } from "@/test/client";
import {
  bearer,
  createUser,
  enableTwoFactor,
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
import { addSite, settled } from "@/test/site-api";

const hub = useHub();
const { redirectFlow, fromApp, appPassword, forgot, withPassword } = flowsOf(hub);

const atWork = (email = uniqueEmail("firm.example")) => ({
  email,
  hd: "firm.example",
  sub: crypto.randomUUID(),
});
const subjectsOf = async (email: string) =>
  (await userWithIdentities(email)).identities.map(({ subject }) => subject);
const isContested = async (userId: string) => (await db().addressContest.count({ where: { userId } })) === 1;
const reset = (token: string, browser = hub.browser()) =>
  browser.submit("/forms/reset-password", { token, password: OTHER_PASSWORD });
const admin = () => withPassword({ isNetworkAdmin: true });

/** Signs in with Google, and must be stopped at the link gate. */
async function stopped(claims: object) {
  const browser = hub.browser();
  const { link } = queryOf(await redirectFlow("google", browser, { claims }));
  expect([link, await whoIs(browser)]).toEqual([expect.any(String), undefined]);
  return { browser, link: link! };
}

/** An account with a password and a Workspace identity. */
async function employee(data = {}) {
  const old = atWork();
  const { id } = await createUser({ email: old.email, ...data });
  await hub.signedIn(old);
  return { id, email: old.email, old, newcomer: atWork(old.email) };
}

async function unlink(owner: Client, email: string, subject: string) {
  const { id } = (await userWithIdentities(email)).identities.find((each) => each.subject === subject)!;
  expect((await owner.submit("/forms/account/unlink", { id })).error).toBeUndefined();
}

describe("a new subject with the address of a linked one", () => {
  it("is not linked, and from then on nothing opens the account by address, while its own ways in work", async () => {
    const { id, email, old, newcomer } = await employee({ isNetworkAdmin: true });
    const earlierReset = await forgot(email);
    const { browser, link } = await stopped(newcomer);

    expect((await browser.submit("/forms/mail-account-proof", { link })).error).toBe("ADDRESS_CONTESTED");
    expect((await reset(earlierReset)).error).toBe("ADDRESS_CONTESTED");
    expect(queryOf(await browser.submit("/forms/forgot-password", { email }))).toEqual({ sent: "1" });
    expect((await hub.simulated.waitForMail(email, /cannot open an account/)).text).not.toContain("token=");
    await db().user.update({ where: { id }, data: { isNetworkAdmin: false } });
    expect((await fromApp("apple", "signin", { email })).error).toBe("ACCOUNT_PROOF_REQUIRED");
    expect(await subjectsOf(email)).toEqual([old.sub]);

    expect([(await hub.signedIn(old)).user.id, (await appPassword(email)).json.user.id]).toEqual([id, id]);
    expect(await isContested(id)).toBe(true);
    expect(await db().auditEvent.count({ where: { userId: id, type: "address-contested" } })).toBe(1);
  });

  it("voids a mailed proof that was sent before it came", async () => {
    hub.configure({ FOYER_LINK_POLICY: "authoritative" });
    const { email, newcomer } = await employee();
    const browser = hub.browser();
    const { link } = queryOf(await redirectFlow("apple", browser, { claims: { email } }));
    await browser.submit("/forms/mail-account-proof", { link: link! });
    const token = tokenOf(await hub.simulated.waitForMail(email, /^Link Apple/));
    await stopped(newcomer);
    expect((await browser.submit("/forms/prove-account", { token })).error).toBe("ADDRESS_CONTESTED");
  });

  it("needs proof, and contests nothing, where the provider does not run the mailbox", async () => {
    const { user } = await hub.signedIn({ email: uniqueEmail("example.org") });
    await stopped({ email: user.email, sub: crypto.randomUUID() });
    expect((await reset(await forgot(user.email))).error).toBeUndefined();
  });

  it.each([
    ["an app's sign-up is refused", async (newcomer: object) => fromApp("google", "signup", newcomer)],
    [
      "the account is deactivated",
      async (newcomer: object, id: string) => {
        await deactivateUser(COMMAND_LINE, id);
        await fromApp("google", "signin", newcomer);
        await reactivateUser(COMMAND_LINE, id);
      },
    ],
    [
      "it belongs to another account, and has moved to the address",
      async (newcomer: object) => {
        await hub.signedIn({ ...newcomer, email: uniqueEmail("firm.example") });
        await hub.signedIn(newcomer);
      },
    ],
    [
      "it is linked to another account from that account's page",
      async (newcomer: object) => {
        const other = await withPassword();
        const { location } = await other.submit("/forms/account/link", { provider: "google" });
        await hub.simulated.authorize(other, location!, { claims: newcomer });
      },
    ],
  ])("contests the address also when %s", async (_name, arrive) => {
    const { id, newcomer } = await employee();
    await arrive(newcomer, id);
    expect(await isContested(id)).toBe(true);
  });

  it.each([
    [
      "was unlinked",
      async ({ email, old }: Awaited<ReturnType<typeof employee>>) => {
        const owner = hub.browser();
        await submitPassword(owner, email);
        await unlink(owner, email, old.sub);
      },
    ],
    [
      "has moved to an address that the user could not follow it to",
      async ({ old }: Awaited<ReturnType<typeof employee>>) =>
        hub.signedIn({ ...old, email: (await createUser()).email }),
    ],
    [
      "was imported, and has come with another address",
      async ({ id, old }: Awaited<ReturnType<typeof employee>>) => {
        await db().identity.updateMany({ where: { userId: id }, data: { email: null } });
        await hub.signedIn({ ...old, email: uniqueEmail("firm.example") });
      },
    ],
    [
      "was imported, and has not signed in",
      ({ id }: { id: string }) => db().identity.updateMany({ where: { userId: id }, data: { email: null } }),
    ],
  ])("contests the address also when the old subject %s", async (_name, before) => {
    const person = await employee();
    await before(person);
    await stopped(person.newcomer);
    expect(await isContested(person.id)).toBe(true);
  });
});

describe("a contest is settled", () => {
  it("by the newcomer's proof of the account, and not by another subject's", async () => {
    const { id, email, newcomer } = await employee();
    const earlier = await stopped(atWork(email));
    const { browser, link } = await stopped(newcomer);
    await submitPassword(earlier.browser, email, PASSWORD, { link: earlier.link });
    expect(await isContested(id)).toBe(true);

    await submitPassword(browser, email, PASSWORD, { link });
    expect((await hub.signedIn(newcomer)).user.id).toBe(id);
    expect((await reset(await forgot(email))).error).toBeUndefined();
  });

  it("by an admin who links the newcomer that they were shown", async () => {
    const [{ id, email, newcomer }, by] = [await employee(), await admin()];
    await stopped(newcomer);
    const link = (client: Client, subject: string) =>
      client.submit("/forms/admin/link-newcomer", { id, subject });
    expect((await link(await withPassword(), newcomer.sub)).error).toBe("FORBIDDEN");
    expect((await link(by, "another")).error).toBe("NOT_CONTESTED");
    await link(by, newcomer.sub);
    expect([(await hub.signedIn(newcomer)).user, await isContested(id)]).toMatchObject([
      { id, email },
      false,
    ]);
  });

  it("by an admin who frees the address, which leaves the account to its owner", async () => {
    const { id, email, old, newcomer } = await employee();
    await stopped(newcomer);
    await hub.app().post("/api/auth/password/signup", {
      email: `${id}@no-address.invalid`,
      password: PASSWORD,
      terms: true,
    });
    await (await admin()).submit("/forms/admin/free-address", { id });
    const { user } = await hub.signedIn(newcomer);
    expect([user.email, user.id === id]).toEqual([email, false]);
    expect((await hub.signedIn(old)).user).toMatchObject({
      id,
      emailVerified: false,
      email: `${id}@no-address.invalid`,
    });

    const moved = uniqueEmail("firm.example");
    expect((await hub.signedIn({ ...old, email: moved })).user).toMatchObject({
      id,
      email: moved,
      emailVerified: true,
    });
    expect(await db().mail.count({ where: { recipient: { endsWith: ".invalid" } } })).toBe(0);
  });

  it("by the owner's move to another address", async () => {
    const { id, old, newcomer } = await employee();
    await stopped(newcomer);
    await hub.signedIn({ ...old, email: uniqueEmail("firm.example") });
    expect([await isContested(id), (await hub.signedIn(newcomer)).user.id === id]).toEqual([false, false]);
  });
});

describe("an account that a former holder of the address made, under the authoritative policy", () => {
  async function madeFirst() {
    hub.configure({ FOYER_LINK_POLICY: "authoritative" });
    const owner = atWork();
    const formerHolder = hub.browser();
    await redirectFlow("apple", formerHolder, { claims: { email: owner.email } });
    return { owner, email: owner.email, formerHolder, id: await whoIs(formerHolder) };
  }

  it("is no longer open to them once the mailbox's own provider is linked", async () => {
    const { owner, email, formerHolder, id } = await madeFirst();
    expect([(await hub.signedIn(owner)).user.id, await whoIs(formerHolder)]).toEqual([id, undefined]);
    expect((await fromApp("apple", "signin", { email })).error).toBe("ACCOUNT_PROOF_REQUIRED");
  });

  it("loses their password to whoever proves it by mail", async () => {
    const { owner, email, formerHolder, id } = await madeFirst();
    await formerHolder.submit("/forms/account/password", { password: PASSWORD });
    const { browser, link } = await stopped(owner);
    await browser.submit("/forms/mail-account-proof", { link });
    await browser.submit("/forms/prove-account", {
      token: tokenOf(await hub.simulated.waitForMail(email, /^Link Google/)),
    });
    expect([await whoIs(browser), await whoIs(formerHolder), (await appPassword(email)).status]).toEqual([
      id,
      undefined,
      401,
    ]);
  });
});

describe("unlinking", () => {
  it("ends that identity's sessions and tokens and no others, and linking it again needs proof", async () => {
    const [owner, site] = [await withPassword(), await addSite(hub)];
    const { id, email } = owner.user;
    const claims = { email, sub: crypto.randomUUID() };
    const [linking, returning] = [await hub.signedIn(claims), await hub.signedIn(claims)];
    const siteToken = await site.tokenFor(returning);
    const { tokens } = (await fromApp("google", "signin", claims)).json;
    const apple = (await fromApp("apple", "signin", { email })).json.tokens;
    await db().session.updateMany({
      where: { userId: id, kind: "app", method: "google" },
      data: { identityId: null },
    });

    await unlink(owner, email, claims.sub);
    const left = [
      whoIs(linking),
      whoIs(returning),
      whoIs(hub.app(), siteToken),
      whoIs(hub.app(), tokens.accessToken),
    ];
    expect(await Promise.all(left)).toEqual(Array(4).fill(undefined));
    expect((await hub.app().post("/api/auth/refresh", tokens)).status).toBe(401);
    expect([await whoIs(owner), await whoIs(hub.app(), apple.accessToken)]).toEqual([id, id]);

    const { browser, link } = await stopped(claims);
    expect(await isContested(id)).toBe(false);
    await submitPassword(browser, email, PASSWORD, { link });
    expect((await hub.signedIn(claims)).user.id).toBe(id);
  });

  it("leaves the sessions of another identity at the same provider", async () => {
    const owner = await hub.signedIn();
    const second = { email: uniqueEmail(), sub: crypto.randomUUID() };
    const { location } = await owner.submit("/forms/account/link", { provider: "google" });
    await hub.simulated.authorize(owner, location!, { claims: second });
    const [kept, ended] = [await hub.signedIn({ email: owner.user.email }), await hub.signedIn(second)];
    await unlink(owner, owner.user.email, second.sub);
    expect([await whoIs(kept), await whoIs(ended)]).toEqual([owner.user.id, undefined]);
  });
});

describe("an admin", () => {
  it("restores an address that an intruder's identity moved, and unlinks that identity", async () => {
    const { id, email } = await createUser({ email: uniqueEmail("example.org") });
    const intruder = { sub: crypto.randomUUID(), email: uniqueEmail() };
    await hub.signedIn({ ...intruder, email });
    const { accessToken } = (await fromApp("google", "signin", intruder)).json.tokens;
    const identity = (await userWithIdentities(intruder.email)).identities[0]!.id;

    const by = await admin();
    expect((await by.submit("/forms/admin/set-email", { id, email: by.user.email })).error).toBe(
      "EMAIL_TAKEN",
    );
    await by.submit("/forms/admin/set-email", { id, email });
    await by.submit("/forms/admin/unlink-identity", { id, identity });
    expect(await userWithIdentities(email)).toMatchObject({ id, emailVoucher: "operator", identities: [] });
    expect((await hub.app().get("/api/session", bearer(accessToken))).status).toBe(401);
    await stopped({ ...intruder, email });
  });

  it("is told when a role goes to an unverified address, as a site's server is", async () => {
    const [{ id }, site, by] = [
      await createUser({ emailVerified: false }),
      await addSite(hub),
      await admin(),
    ];
    const given = await by.submit("/forms/admin/set-member", { site: site.slug, user: id, role: "editor" });
    const promoted = await by.submit("/forms/admin/promote", { id });
    expect([queryOf(given).done, queryOf(promoted).done]).toEqual(["givenToUnverified", "givenToUnverified"]);
    expect((await site.api(`GET /members/${id}`)).json.user.emailVerified).toBe(false);
  });
});

describe("after a reset", () => {
  it("the owner is shown the other ways in, also behind the second factor, and can remove one there", async () => {
    const earlier = await withPassword({ email: uniqueEmail("example.org") });
    const { id, email } = earlier.user;
    await hub.signedIn({ email });
    const { secret } = await enableTwoFactor(earlier);
    const owner = hub.browser();
    const { attempt } = queryOf(await reset(await forgot(email), owner));
    const review = await owner.submit("/forms/two-factor", { attempt: attempt!, code: totpCode(secret) });
    expect([review.location?.pathname, queryOf(review)]).toEqual([
      "/account/ways-in",
      { return_to: RETURN_TO },
    ]);

    const identity = await db().identity.findFirstOrThrow({ where: { userId: id } });
    const removed = await owner.submit("/forms/account/remove-way-in", {
      id: identity.id,
      return_to: RETURN_TO,
    });
    expect([queryOf(removed), await subjectsOf(email)]).toEqual([
      { done: "unlinked", return_to: RETURN_TO },
      [],
    ]);
  });

  it("under the default policy, every identity goes on working", async () => {
    const { user } = await hub.signedIn({ email: uniqueEmail("example.org") });
    await reset(await forgot(user.email));
    expect((await hub.signedIn({ email: user.email })).user.id).toBe(user.id);
  });

  it("under the authoritative policy, one that does not run the mailbox must prove the account again", async () => {
    const { id, email, old } = await employee();
    const apple = { email, sub: crypto.randomUUID() };
    await fromApp("apple", "signin", apple);
    hub.configure({ FOYER_LINK_POLICY: "authoritative" });
    await settled(reset(await forgot(email)));

    expect((await hub.signedIn(old)).user.id).toBe(id);
    const moved = await fromApp("apple", "signin", { ...apple, email: uniqueEmail("icloud.com") });
    const refused = await fromApp("apple", "signin", apple);
    expect([moved.error, refused.error]).toEqual(["ACCOUNT_PROOF_REQUIRED", "ACCOUNT_PROOF_REQUIRED"]);
    const link = refused.json.error.challenge;
    expect((await fromApp("apple", "signin", apple, { link })).error).toBe("ACCOUNT_PROOF_REQUIRED");
    await hub.app().post("/api/auth/password/signin", { login: email, password: OTHER_PASSWORD, link });
    expect((await fromApp("apple", "signin", apple)).json.user).toMatchObject({ id, email });
  });
});
