// Nothing grows without a limit, and deleted means deleted.
import { describe, expect, it } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { removeUser } from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import { beginAttempt } from "@/lib/flows/sign-in/attempt";
import { finishSignIn } from "@/lib/flows/sign-in/finish";
import { createUser, enableTwoFactor, flowsOf, OTHER_PASSWORD, times, totpCode, whoIs } from "@/test/flows";
import { useHub } from "@/test/hub";
import { dumpDatabase, subjectsSentTo, userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { addSite } from "@/test/site-api";
import { accountLimit, addressLimit, charge, personLimit, type Limit } from "./limits";

const hub = useHub();
const { fromApp, appPassword, withPassword, forgot } = flowsOf(hub);

/** Spends all but the last batch of a limit whose size is known, and says how many more requests pass. */
async function passingAfter(limit: Limit, points: number, send: () => Promise<{ status: number }>) {
  await charge(limit, points - 25);
  let passed = 0;
  while (passed < 60 && (await send()).status !== 429) passed++;
  return passed;
}

function useUpNotices(email: string, change: string, points = 20) {
  const { key } = accountLimit("notices", email, change);
  const data = { points, expire: Date.now() + 3_600_000 };
  return db().rateLimit.upsert({ where: { key }, create: { key, ...data }, update: data });
}

describe("apps", () => {
  it("sign in 600 times a minute from one address, to within a batch, whether or not their token is good", async () => {
    const app = hub.app();
    const send = () => app.post("/api/auth/google/signin", { googleToken: "junk" });
    expect(await passingAfter(addressLimit("appSignIns", app.address), 600, send)).toBe(49);
    expect(await send()).toMatchObject({ status: 429, headers: { "retry-after": expect.any(String) } });
    expect((await fromApp("google", "signup")).status).toBe(200);
  });

  it("sign in 1,000 times an hour by one way in, from any address, which leaves the other ways open", async () => {
    const { email } = await createUser();
    const sub = crypto.randomUUID();
    const send = () => fromApp("google", "signin", { email, sub });
    expect(await passingAfter(personLimit("signIns", "google", sub), 1000, send)).toBe(49);
    expect((await appPassword(email)).status).toBe(200);
  });

  it("refresh 600 times a minute from one address", async () => {
    const app = hub.app();
    const send = () => app.post("/api/auth/refresh", { refreshToken: "junk" });
    expect(await passingAfter(addressLimit("refreshes", app.address), 600, send)).toBe(49);
  });

  it("hold 200 live access tokens and 2,000 used refresh tokens in a session, and a refusal uses nothing up", async () => {
    const { user, tokens } = (await fromApp("google", "signup")).json;
    const { id: sessionId } = await db().session.findFirstOrThrow({ where: { userId: user.id } });
    const rows = (length: number, row: object) =>
      Array.from({ length }, () => ({
        hash: crypto.randomUUID(),
        sessionId,
        kind: "access" as const,
        ...row,
      }));
    const [past, soon] = [new Date(Date.now() - 60_000), new Date(Date.now() + 60_000)];
    await db().sessionToken.createMany({
      data: [
        ...rows(199, { expiresAt: soon }),
        ...rows(2100, { kind: "refresh", usedAt: past, createdAt: past }),
      ],
    });
    expect((await hub.app().post("/api/auth/refresh", tokens)).error).toBe("RATE_LIMITED");
    await db().sessionToken.updateMany({ where: { sessionId, expiresAt: soon }, data: { expiresAt: past } });
    expect((await hub.app().post("/api/auth/refresh", tokens)).status).toBe(200);
    expect(await db().sessionToken.count({ where: { sessionId, kind: "refresh" } })).toBe(2001);
  });
});

describe("sessions", () => {
  it("are capped at 100 by ending the least recently used, and no sign-in is refused", async () => {
    const [used, unused] = [await withPassword(), hub.browser()];
    const { id: userId, email, passwordHash } = used.user;
    await hub.simulated.pressGoogleButton(unused, { email });
    const app = { kind: "app", address: "127.0.0.1", userAgent: "", locale: "en" } as const;
    const signIn = async () =>
      finishSignIn(await beginAttempt({}, app), { method: "password", userId, passwordHash }, app);
    for (let count = 2; count < 100; count++) await signIn();
    expect([await db().session.count({ where: { userId } }), await whoIs(used)]).toEqual([100, userId]);

    expect((await times(10, signIn)).every(({ gate }) => !gate)).toBe(true);
    expect(await db().session.count({ where: { userId } })).toBe(100);
    expect([await whoIs(used), await whoIs(unused)]).toEqual([userId, undefined]);
  });

  it("keep the newest 50 tokens of a mapped site", async () => {
    const [site, browser] = [await addSite(hub), await hub.signedIn()];
    await site.tokenFor(browser);
    const { sessionId, siteId } = await db().sessionToken.findFirstOrThrow({
      where: { site: { slug: site.slug } },
    });
    const older = { sessionId, siteId, kind: "site" as const, createdAt: new Date(0) };
    await db().sessionToken.createMany({
      data: Array.from({ length: 60 }, () => ({ ...older, hash: crypto.randomUUID() })),
    });
    expect(await whoIs(hub.app(), await site.tokenFor(browser))).toBe(browser.user.id);
    expect(await db().sessionToken.count({ where: { siteId } })).toBe(50);
  });
});

describe("a change that mails its owner", () => {
  it("is made 20 times an hour, each with its notice, and is then refused", async () => {
    const owner = await withPassword();
    const { email } = owner.user;
    await useUpNotices(email, "password", 18);
    const errors = await times(
      4,
      async () => (await owner.submit("/forms/account/password", { password: OTHER_PASSWORD })).status,
    );
    expect(errors.sort()).toEqual([303, 303, 429, 429]);
    expect(await subjectsSentTo(hub.simulated, email)).toHaveLength(2);
  });

  it("is refused whole, for every kind, until a reset renews the allowance", async () => {
    const owner = await withPassword();
    const { id, email } = owner.user;
    await hub.signedIn({ email });
    await enableTwoFactor(owner);
    const identity = await db().identity.findFirstOrThrow({ where: { userId: id } });
    const sent = await subjectsSentTo(hub.simulated, email);
    for (const change of ["email", "password", "link", "unlink", "two-factor", "delete"])
      await useUpNotices(email, change);

    const forms = {
      email: { email: uniqueEmail() },
      password: { password: OTHER_PASSWORD },
      unlink: { id: identity.id },
      "renew-recovery-codes": {},
      "disable-two-factor": {},
      delete: { confirm: email },
    };
    for (const [name, form] of Object.entries(forms))
      expect([name, (await owner.submit(`/forms/account/${name}`, form)).status]).toEqual([name, 429]);
    const { location } = await owner.submit("/forms/account/link", { provider: "google" });
    expect(
      (await hub.simulated.authorize(owner, location!, { claims: { email: uniqueEmail() } })).status,
    ).toBe(429);
    expect(await userWithIdentities(email)).toMatchObject({
      passwordHash: owner.user.passwordHash,
      identities: [{}],
    });
    expect(await subjectsSentTo(hub.simulated, email)).toEqual(sent);

    await hub
      .browser()
      .submit("/forms/reset-password", { token: await forgot(email), password: OTHER_PASSWORD });
    expect(await db().rateLimit.count({ where: { key: accountLimit("notices", email, "unlink").key } })).toBe(
      0,
    );
  });

  it("waits, when it is a provider's new address, and the sign-in goes on", async () => {
    const [sub, email] = [crypto.randomUUID(), uniqueEmail()];
    const { user } = await hub.signedIn({ sub });
    await useUpNotices(user.email, "email");
    expect((await hub.signedIn({ sub, email })).user.email).toBe(user.email);
    await useUpNotices(user.email, "email", 0);
    expect((await hub.signedIn({ sub, email })).user.email).toBe(email);
  });
});

it("an account takes 30 wrong codes a day, however slowly they come", async () => {
  const owner = await withPassword();
  const { secret, recoveryCodes } = await enableTwoFactor(owner);
  const { challenge } = (await appPassword(owner.user.email)).json.error;
  const answer = async (code: string) => {
    await db().rateLimit.deleteMany({ where: { key: { contains: "codeBurst" } } });
    return (await hub.app().post("/api/auth/totp", { challenge, code })).status;
  };
  for (let guess = 0; guess < 30; guess++) expect(await answer("0")).toBe(401);
  expect([await answer(totpCode(secret)), await answer(recoveryCodes[0]!)]).toEqual([429, 200]);
});

it("an account has 20 identities at most", async () => {
  const create = Array.from({ length: 20 }, () => ({
    provider: "apple" as const,
    subject: crypto.randomUUID(),
  }));
  const { email } = await createUser({ identities: { create } });
  expect((await fromApp("google", "signin", { email })).error).toBe("TOO_MANY_IDENTITIES");
});

describe("a site", () => {
  it("has 1,000 teams at most, and can still rename one", async () => {
    const site = await addSite(hub);
    const { id: siteId } = await site.record();
    await db().team.createMany({
      data: Array.from({ length: 998 }, (_, index) => ({ siteId, slug: `t${index}`, name: "T" })),
    });
    const replies = await times(4, (index) => site.api(`PUT /teams/new${index}`, { name: "New" }));
    expect(replies.map(({ error }) => error).sort()).toEqual([
      "TOO_MANY_TEAMS",
      "TOO_MANY_TEAMS",
      undefined,
      undefined,
    ]);
    expect((await site.api("PUT /teams/t1", { name: "Renamed" })).status).toBe(200);
  });

  it("has 20 working keys at most, and can always end them", async () => {
    let { key } = await addSite(hub);
    const rotate = (graceSeconds: number) =>
      hub
        .app()
        .post("/api/sites/current/key", { graceSeconds }, { headers: { authorization: `Bearer ${key}` } });
    for (let count = 1; count < 20; count++) key = (await rotate(600)).json.key;
    expect([(await rotate(600)).error, (await rotate(0)).status]).toEqual(["TOO_MANY_KEYS", 200]);
  });

  it("takes 600 writes a minute from one person", async () => {
    const member = await (await addSite(hub)).member("subscriber");
    expect(
      await passingAfter(personLimit("siteWrites", member.id), 600, () => member.api("POST /join")),
    ).toBe(49);
  });
});

describe("a deleted user", () => {
  it("leaves no address of theirs behind, as a member or as an admin, under any email that they had", async () => {
    const [site, other] = [await addSite(hub), await createUser()];
    const person = await site.member("admin");
    const { email: first } = person.user;
    await person.api(`PUT /members/${other.id}`, { role: "editor" });
    const second = uniqueEmail();
    const admin = await withPassword({ isNetworkAdmin: true });
    await admin.submit("/forms/admin/set-email", { id: person.id, email: second });
    await person.api("POST /leave");
    await person.submit("/forms/account/delete", { confirm: second });

    await subjectsSentTo(hub.simulated, second);
    await db().rateLimit.deleteMany();
    const dump = await dumpDatabase();
    for (const trace of [first, second, `"${person.address}"`]) expect(dump).not.toContain(trace);
    expect(await db().auditEvent.findFirst({ where: { userId: other.id } })).toMatchObject({
      actor: `deleted user ${person.id}`,
      detail: { role: "editor" },
    });
  });

  it("no longer counts as a referral, so signing up again adds nothing", async () => {
    const [{ id, referralCode }, email] = [await createUser(), uniqueEmail()];
    for (let round = 0; round < 3; round++) {
      if (round > 0) await removeUser(COMMAND_LINE, email);
      await fromApp("google", "signup", { email }, { referralCode });
      expect((await db().user.findUniqueOrThrow({ where: { id } })).referralCount).toBe(1);
    }
  });
});
