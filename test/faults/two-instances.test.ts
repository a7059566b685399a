import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { inProject } from "@/e2e/support/program";
import type { Client, Reply } from "@/test/client";
import { PASSWORD } from "@/test/flows";
import { uniqueEmail } from "@/test/simulated";
import { bearer } from "@/test/site-api";
import { times, useCluster } from "./cluster";
import type { Instance } from "./instance";

const cluster = useCluster();
const { a, b } = cluster;
let site: Awaited<ReturnType<typeof cluster.addSite>>;

beforeAll(async () => {
  site = await cluster.addSite(await cluster.networkAdmin());
});

async function beginButton(browser: Client, email: string) {
  const { nonce } = (await browser.post("/api/auth/nonce")).json;
  return { credential: await cluster.simulated.idToken("google", { nonce, email }), terms: true };
}

const sessionsOf = async (email: string) =>
  (await cluster.sql(`SELECT FROM "Session" s JOIN "User" u ON u.id = s."userId" WHERE email = $1`, email))
    .length;

describe("two instances", () => {
  it("start together on an empty database, and apply each migration once", async () => {
    const applied = await cluster.sql(`SELECT migration_name FROM _prisma_migrations ORDER BY 1`);
    const written = readdirSync(inProject("prisma/migrations")).filter((name) => /^\d/.test(name));
    expect(applied.map((row) => row.migration_name)).toEqual(written.sort());
    for (const instance of [a, b]) expect((await instance.app().get("/readyz")).status).toBe(200);
  });

  it("tell an event stream on one of a referral on the other", async () => {
    const referrer = await cluster.signedIn();
    const stream = a.openEvents(referrer);
    await expect.poll(() => stream.text).toContain("event: ready");
    const [{ referralCode }] = await cluster.sql(`SELECT * FROM "User" WHERE id = $1`, referrer.user.id);
    await cluster.simulated.pressGoogleButton(b.browser(), {}, { referralCode });
    await expect.poll(() => stream.text).toContain('event: referral-signup\ndata: {"referralCount":1}');
    stream.close();
  });

  it("share their rate limits", async () => {
    const [app, login] = [a.app(), uniqueEmail()];
    const guess = (on: Instance) =>
      on.serving(app).post("/api/auth/password/signin", { login, password: PASSWORD });
    for (let index = 0; index < 10; index++) expect((await guess(cluster.either(index))).status).toBe(401);
    for (const instance of [a, b]) expect((await guess(instance)).error).toBe("RATE_LIMITED");
  });
});

describe("a sign-in begun on one instance finishes on the other", () => {
  it("with Google's button", async () => {
    const [browser, email] = [a.browser(), uniqueEmail()];
    await b.serving(browser).post("/api/auth/google", await beginButton(browser, email));
    expect((await a.check(browser)).json.user.email).toBe(email);
  });

  it.each(["google", "apple"])("with the code flow of %s", async (provider) => {
    const [browser, email] = [a.browser(), uniqueEmail()];
    const { location } = await browser.get(`/auth/${provider}/start?terms=1`);
    await cluster.simulated.authorize(b.serving(browser), location!, { claims: { email } });
    expect((await a.check(browser)).json.user.email).toBe(email);
  });

  it("with a second factor", async () => {
    const [browser, { claims, nextCode }] = [a.browser(), await cluster.withTwoFactor()];
    const { redirect_url } = (await cluster.simulated.pressGoogleButton(browser, claims)).json;
    expect((await b.check(browser)).status).toBe(401);
    const attempt = new URL(redirect_url).searchParams.get("attempt")!;
    await b.serving(browser).submit("/forms/two-factor", { attempt, code: nextCode() });
    expect((await a.check(browser)).json.user.email).toBe(claims.email);
  });

  it("with a handoff", async () => {
    const browser = await cluster.signedIn();
    const { token } = (await b.app().post("/api/handoff", await site.beginHandoff(browser), bearer(site.key)))
      .json;
    expect((await a.app().get("/api/session", bearer(token))).json.user.id).toBe(browser.user.id);
  });
});

describe("of fifty simultaneous uses across both instances", () => {
  const race = (use: (on: Instance, index: number) => Promise<Reply>) =>
    Promise.all(times(50, (index) => use(cluster.either(index), index)));

  function expectOneWinner(replies: Reply[], ...refusals: string[]) {
    // A starved machine may turn some away before they get a turn.
    const refused = [...refusals, "DATABASE_UNAVAILABLE"];
    const others = replies.filter(({ error, status }) => status !== 503 && !refused.includes(error ?? ""));
    expect(others.map(({ error, status }) => error ?? status < 400)).toEqual([true]);
  }

  it("one nonce signs in once", async () => {
    const [browser, email] = [a.browser(), uniqueEmail()];
    const body = await beginButton(browser, email);
    expectOneWinner(
      await race((on) => on.serving(browser).post("/api/auth/google", body)),
      "INVALID_GOOGLE_TOKEN",
    );
    expect(await sessionsOf(email)).toBe(1);
  });

  it("one provider state signs in once", async () => {
    const [browser, email] = [a.browser(), uniqueEmail()];
    const { location } = await browser.get("/auth/google/start?terms=1");
    const { url } = await cluster.simulated.control("authorize", { url: location!.href, claims: { email } });
    expectOneWinner(await race((on) => on.serving(browser).get(url)), "INVALID_STATE");
    expect(await sessionsOf(email)).toBe(1);
  });

  it("one handoff code is redeemed once", async () => {
    const handoff = await site.beginHandoff(await cluster.signedIn());
    expectOneWinner(
      await race((on) => on.app().post("/api/handoff", handoff, bearer(site.key))),
      "INVALID_HANDOFF",
    );
  });

  it("one authenticator code passes one challenge", async () => {
    const { claims, nextCode } = await cluster.withTwoFactor();
    const googleToken = await cluster.simulated.idToken("google", claims);
    const challenges: string[] = [];
    while (challenges.length < 50)
      challenges.push((await b.app().post("/api/auth/google/signin", { googleToken })).json.error.challenge);
    const code = nextCode();
    const replies = await race((on, index) =>
      on.app().post("/api/auth/totp", { challenge: challenges[index], code }),
    );
    expectOneWinner(replies, "INVALID_CODE", "RATE_LIMITED");
  });

  it("one reset link sets one password", async () => {
    const { email } = (await cluster.signedIn()).user;
    await a.app().post("/api/auth/password/forgot", { email });
    const token = (await cluster.simulated.waitForMail(email, /Add a password/)).link.searchParams.get(
      "token",
    )!;
    const replies = await race((on, index) =>
      on.browser().submit("/forms/reset-password", { token, password: `${PASSWORD} ${index}` }),
    );
    expectOneWinner(replies, "INVALID_LINK");
    const password = `${PASSWORD} ${replies.findIndex(({ error, status }) => !error && status === 303)}`;
    expect((await b.app().post("/api/auth/password/signin", { login: email, password })).status).toBe(200);
  });

  it("one refresh token yields one session, which all holders lose when it comes again after its grace", async () => {
    const { user, tokens } = await cluster.signedInApp();
    const refresh = (on: Instance) =>
      on.app().post("/api/auth/refresh", { refreshToken: tokens.refreshToken });
    const issued = (await race(refresh)).flatMap(({ json }) => json.tokens ?? []);
    expect(issued.length).toBeGreaterThan(0);
    expect(await sessionsOf(user.email)).toBeLessThanOrEqual(1);

    await cluster.sql(
      `UPDATE "SessionToken" SET "usedAt" = "usedAt" - interval '1 minute' WHERE kind = 'refresh'`,
    );
    expect((await refresh(a)).error).toBe("INVALID_REFRESH_TOKEN");
    for (const { accessToken } of issued)
      expect((await a.app().get("/api/session", bearer(accessToken))).status).toBe(401);
    expect(await sessionsOf(user.email)).toBe(0);
  });
});
