import { randomUUID } from "node:crypto";
import { afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { Program } from "@/e2e/support/program";
import { hashToken } from "@/lib/platform/crypto/tokens";
import type { Client } from "@/test/client";
import { bearer } from "@/test/site-api";
import { times, useCluster } from "./cluster";
import type { Instance } from "./instance";

const cluster = useCluster();
const { a, b } = cluster;
let admin: Client;
let site: Awaited<ReturnType<typeof cluster.addSite>>;

beforeAll(async () => {
  admin = await cluster.networkAdmin();
  site = await cluster.addSite(admin);
});
beforeEach(async () => {
  for (const instance of [a, b]) await instance.untilCacheIs("trusted");
});
afterEach(() => cluster.relay.setNotices());

/** An admin of the site, with a name by which the relay knows the database's answers about them. */
async function siteAdmin() {
  const person = await cluster.signedIn({ name: randomUUID() });
  await site.api(a)(`PUT /members/${person.user.id}`, { role: "admin" });
  return person;
}
type Person = Awaited<ReturnType<typeof siteAdmin>>;

async function standing(instance: Instance, person: Person) {
  const { error, json } = await instance.check(person, `/api/session?site=${site.slug}`);
  return error ?? json.membership.role;
}

const CHANGES = [
  {
    change: "a sign-out",
    after: "UNAUTHENTICATED",
    // From a client that keeps no cookies, so that the person's old ones can be tried again.
    make: (on: Instance, person: Person) =>
      on.browser().post("/api/auth/logout", {}, { headers: { cookie: person.cookieHeader } }),
  },
  {
    change: "a deactivation",
    after: "UNAUTHENTICATED",
    make: (on: Instance, { user }: Person) =>
      on.serving(admin).submit("/forms/admin/deactivate", { id: user.id }),
  },
  {
    change: "a role change",
    after: "author",
    make: (on: Instance, { user }: Person) => site.api(on)(`PUT /members/${user.id}`, { role: "author" }),
  },
];

describe.each(CHANGES)("$change", ({ make, after }) => {
  it("holds from its answer on, amid concurrent checks, and the other instance follows", async () => {
    const person = await siteAdmin();
    for (const instance of [a, b]) await expect.poll(() => standing(instance, person)).toBe("admin");

    let isAnswered = false;
    const checkers = times(4, async () => {
      while (!isAnswered) await standing(a, person);
      return [await standing(a, person), await standing(a, person)];
    });
    await make(a, person).finally(() => (isAnswered = true));
    expect(await standing(a, person)).toBe(after);
    expect(new Set((await Promise.all(checkers)).flat())).toEqual(new Set([after]));
    await expect.poll(() => standing(b, person)).toBe(after);
  });

  it("is not undone by a cache fill that was in flight", async () => {
    const person = await siteAdmin();
    const held = cluster.relay.holdAnswerWith(person.user.name);
    const early = standing(a, person);
    const release = await held;
    await make(a, person);
    release();
    expect(await early).toBe("admin");
    expect(await standing(a, person)).toBe(after);
  });

  it("holds from its answer on although its own notice is held up", async () => {
    const person = await siteAdmin();
    expect(await standing(a, person)).toBe("admin");
    cluster.relay.setNotices("silent");
    await make(a, person);
    expect(await standing(a, person)).toBe(after);
  });
});

describe("a change from outside the hub", () => {
  async function expectBothToFollow(change: (person: Person) => Promise<unknown>, after: string) {
    const person = await siteAdmin();
    for (const instance of [a, b]) await expect.poll(() => standing(instance, person)).toBe("admin");
    await change(person);
    for (const instance of [a, b]) await expect.poll(() => standing(instance, person)).toBe(after);
  }

  it("reaches both instances from the command line", () =>
    expectBothToFollow(
      ({ user }) => new Program(["dist/foyer.js", "users", "deactivate", user.id], b.settings).ended,
      "UNAUTHENTICATED",
    ));

  it.each([
    [`DELETE FROM "Session" WHERE "userId" = $1`, "UNAUTHENTICATED"],
    [
      `DELETE FROM "SessionToken" t USING "Session" s WHERE s.id = t."sessionId" AND "userId" = $1`,
      "UNAUTHENTICATED",
    ],
    [`UPDATE "User" SET status = 'deactivated' WHERE id = $1`, "UNAUTHENTICATED"],
    [`DELETE FROM "User" WHERE id = $1`, "UNAUTHENTICATED"],
    [`UPDATE "Membership" SET role = 'author' WHERE "userId" = $1`, "author"],
  ])("reaches both instances from plain SQL: %s", (statement, after) =>
    expectBothToFollow(({ user }) => cluster.sql(statement, user.id), after),
  );
});

describe("an instance whose notices do not arrive", () => {
  it.each(["dropped", "silent", "swallowed"] as const)(
    "stops trusting its cache, and honours a revocation then and after recovery: %s",
    async (fault) => {
      const [askedMeanwhile, askedLater, bystander] = [
        await siteAdmin(),
        await siteAdmin(),
        await siteAdmin(),
      ];
      for (const person of [askedMeanwhile, askedLater]) expect(await standing(a, person)).toBe("admin");

      cluster.relay.setNotices(fault);
      for (const person of [askedMeanwhile, askedLater]) await CHANGES[0]!.make(b, person);
      await a.untilCacheIs("distrusted");
      expect(await standing(a, askedMeanwhile)).toBe("UNAUTHENTICATED");
      expect(await standing(a, bystander)).toBe("admin");

      cluster.relay.setNotices();
      await a.untilCacheIs("trusted");
      expect(await standing(a, askedLater)).toBe("UNAUTHENTICATED");
      expect(await standing(a, bystander)).toBe("admin");
    },
  );
});

describe("a cached credential", () => {
  const SOON = `"expiresAt" = now() + interval '3 seconds'`;

  /** No notice comes at the moment of expiry, so only the instance's own clock can end it. */
  async function expectToEndAt(expiresAt: Date, status: () => Promise<number>) {
    const sentAfterExpiry: number[] = [];
    await expect
      .poll(async () => {
        const isExpired = Date.now() > expiresAt.getTime();
        const answer = await status();
        if (isExpired) sentAfterExpiry.push(answer);
        else if (Date.now() < expiresAt.getTime()) expect.soft(answer).toBe(200);
        return sentAfterExpiry.length;
      })
      .toBeGreaterThan(0);
    expect(sentAfterExpiry[0]).toBe(401);
  }

  it("expires on time: a session", async () => {
    const person = await cluster.signedIn();
    const [row] = await cluster.sql(
      `UPDATE "Session" SET ${SOON} WHERE "userId" = $1 RETURNING *`,
      person.user.id,
    );
    await expectToEndAt(row.expiresAt, async () => (await a.check(person, "/api/verify")).status);
  });

  it("expires on time: an access token", async () => {
    const { accessToken } = (await cluster.signedInApp()).tokens;
    const [row] = await cluster.sql(
      `UPDATE "SessionToken" SET ${SOON} WHERE hash = $1 RETURNING *`,
      hashToken(accessToken),
    );
    await expectToEndAt(
      row.expiresAt,
      async () => (await a.app().get("/api/session", bearer(accessToken))).status,
    );
  });
});
