import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { startEmbeddedPostgres, type EmbeddedPostgres } from "@/lib/platform/db/embedded";
import { PASSWORD } from "@/test/flows";
import { uniqueEmail } from "@/test/simulated";
import { times, useCluster } from "./cluster";

const folder = mkdtempSync(path.join(tmpdir(), "foyer-outage-"));
let postgres: EmbeddedPostgres;

// Registered first, so that it runs after the hubs have gone.
afterAll(async () => {
  await postgres.release();
  rmSync(folder, { recursive: true, force: true });
});
const cluster = useCluster({ database: async () => (postgres = await startEmbeddedPostgres(folder)).url });
const { a, b } = cluster;

describe("a provider", () => {
  async function afflict(endpoint: string, mode: string) {
    await cluster.simulated.control("faults", { endpoint, mode, delayMs: 60_000 });
    onTestFinished(() => cluster.simulated.control("faults", { endpoint, mode: "ok" }));
  }

  it.each([
    ["google", "hang"],
    ["google", "fail"],
    ["apple", "hang"],
    ["apple", "fail"],
  ])(
    "whose token endpoint is broken gives a clear error and leaves sessions alone: %s, %s",
    async (provider, mode) => {
      const browser = await cluster.signedIn();
      await afflict(`${provider}-token`, mode);
      const { location } = await browser.get(`/auth/${provider}/start?terms=1`);
      expect((await cluster.simulated.authorize(browser, location!)).error).toBe("TOKEN_EXCHANGE_FAILED");
      for (const instance of [a, b])
        expect((await instance.check(browser)).json.user.id).toBe(browser.user.id);
    },
  );

  it("that rotates its keys is followed, with a 503 for as long as the new ones cannot be fetched", async () => {
    const person = await cluster.signedIn();
    await cluster.simulated.control("rotate-keys", { provider: "google" });
    for (const mode of ["hang", "fail"]) {
      await afflict("google-keys", mode);
      const reply = await cluster.simulated.pressGoogleButton(a.browser());
      expect([reply.status, reply.error]).toEqual([503, "PROVIDER_UNAVAILABLE"]);
      expect((await a.check(person)).status).toBe(200);
    }
    await afflict("google-keys", "ok");
    for (const instance of [a, b])
      expect((await cluster.simulated.pressGoogleButton(instance.browser())).status).toBe(200);
  });
});

describe("kill -9 amid sign-ups", () => {
  it("keeps every acknowledged user, leaves none half made, and loses no mail", async () => {
    onTestFinished(async () => {
      await a.kill();
      await a.start();
    }, 120_000);
    const domain = "killed.example.test";
    const acknowledged: string[] = [];
    const signUp = async (email: string, withGoogle: boolean) =>
      withGoogle
        ? cluster.simulated.pressGoogleButton(a.browser(), { email, hd: domain })
        : a.app().post("/api/auth/password/signup", { email, password: PASSWORD, terms: true });
    const workers = times(6, async (worker) => {
      for (let round = 0; round < 30; round++) {
        const email = uniqueEmail(domain);
        if ((await signUp(email, worker % 2 === 0)).status < 300) acknowledged.push(email);
        if (acknowledged.length === 20) void a.kill();
      }
    });
    const outcomes = await Promise.allSettled(workers);
    expect(outcomes.map(({ status }) => status)).toEqual(times(6, () => "rejected"));
    expect(acknowledged.length).toBeGreaterThanOrEqual(20);

    const users = await cluster.sql(
      `SELECT email, CASE status
         WHEN 'pending' THEN "passwordHash" IS NOT NULL AND EXISTS (SELECT FROM "MailLink" WHERE "userId" = u.id)
         ELSE EXISTS (SELECT FROM "Identity" WHERE "userId" = u.id)
          AND EXISTS (SELECT FROM "Membership" WHERE "userId" = u.id)
          AND EXISTS (SELECT FROM "Session" WHERE "userId" = u.id)
       END AS "isWhole" FROM "User" u WHERE email LIKE $1`,
      `%@${domain}`,
    );
    expect(users.map(({ email }) => email)).toEqual(expect.arrayContaining(acknowledged));
    expect(users.filter(({ isWhole }) => !isWhole)).toEqual([]);

    // Ends the leases of the dead instance.
    await cluster.sql(`UPDATE "Mail" SET "nextTryAt" = now() WHERE "nextTryAt" IS NOT NULL`);
    for (const { email } of users) await cluster.simulated.waitForMail(email, /Welcome|Confirm your email/);
  });
});

describe("PostgreSQL stopped and started", () => {
  async function stopPostgres() {
    const lockFile = path.join(folder, "postgres/18/postmaster.pid");
    process.kill(parseInt(readFileSync(lockFile, "utf8")), "SIGINT");
    await vi.waitUntil(() => !existsSync(lockFile), 30_000);
  }

  it("means 503 meanwhile, with nobody let in or signed out, and recovery unaided", async () => {
    const [person, newcomer] = [await cluster.signedIn(), a.browser()];
    const { nonce } = (await newcomer.post("/api/auth/nonce")).json;
    const button = { credential: await cluster.simulated.idToken("google", { nonce }), terms: true };
    for (const instance of [a, b]) expect((await instance.check(person)).status).toBe(200);

    await stopPostgres();
    for (const instance of [a, b]) {
      await instance.untilCacheIs("distrusted");
      const browser = instance.serving(person);
      const reads = ["/api/session", "/api/verify", "/api/verify/redirect", "/readyz", "/account", "/login"];
      const replies = await Promise.all([
        ...reads.map((target) => browser.get(target)),
        browser.post("/api/auth/logout"),
        browser.submit("/logout"),
        browser.submit("/forms/sign-in", { login: person.user.email, password: PASSWORD }),
        instance.serving(newcomer).post("/api/auth/google", button),
      ]);
      expect(replies.map(({ status }) => status)).toEqual(replies.map(() => 503));
      expect(replies.filter(({ headers }) => !headers["retry-after"])).toEqual([]);
      expect(replies.flatMap(({ setCookies }) => setCookies)).toEqual([]);
      expect((await browser.get("/healthz")).status).toBe(200);
    }

    await postgres.revive();
    for (const instance of [a, b]) {
      await instance.untilCacheIs("trusted");
      expect((await instance.check(person)).json.user.id).toBe(person.user.id);
    }
    const { user } = (await newcomer.post("/api/auth/google", button)).json;
    await cluster.simulated.waitForMail(user.email, /Welcome/);
  });
});
