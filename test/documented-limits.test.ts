// Limits and lifetimes that no test of a flow holds. Each value is a literal, so that changing it fails here.
import { createTransport } from "nodemailer";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { setSitePowers } from "@/lib/flows/admin/sites";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import { accountLimit, addressLimit, charge, personLimit } from "@/lib/platform/http/limits";
import { schemeOf } from "@/lib/domain/methods/password/schemes";
import { fromNow, HOUR_MS, MINUTE_MS } from "@/lib/platform/process/time";
import { writeActivity } from "@/lib/domain/sessions/activity";
import {
  createUser,
  enableTwoFactor,
  flowsOf,
  OTHER_PASSWORD,
  queryOf,
  submitPassword,
  whoIs,
} from "./flows";
import { useHub } from "./hub";
import { importFile, useScratchFiles } from "./import";
import { uniqueEmail } from "./simulated";
import { addSite, settled } from "./site-api";

// The real library, watched.
vi.mock("nodemailer", { spy: true });

const hub = useHub();
const { appPassword, redirectFlow, signUp, withPassword } = flowsOf(hub);
const saveFile = useScratchFiles();

describe("a rate limit", () => {
  const [MINUTE, HOUR] = [60, 3600];
  const sizeOf = ({ points, duration }: { points: number; duration: number }) => [points, duration];

  it.each([
    ["passwordBySource", 10, 15 * MINUTE],
    ["passwordByStrangers", 30, HOUR],
    ["codeBurst", 5, 5 * MINUTE],
    ["codeDaily", 30, 24 * HOUR],
    ["mailBySource", 5, HOUR],
    ["mailByRecipient", 15, HOUR],
    ["notices", 20, HOUR],
  ] as const)("%s is %i in %i seconds, whatever the factor", (name, points, seconds) => {
    hub.configure({ FOYER_ADDRESS_LIMIT_FACTOR: "3" });
    expect(sizeOf(accountLimit(name, "someone"))).toEqual([points, seconds]);
  });

  it.each([
    ["guesses", 100, 10 * MINUTE],
    ["mailRequests", 60, 10 * MINUTE],
    ["attempts", 600, MINUTE],
    ["appSignIns", 600, MINUTE],
    ["refreshes", 600, MINUTE],
  ] as const)("%s is %i in %i seconds for an address, times the factor", (name, points, seconds) => {
    hub.configure({ FOYER_ADDRESS_LIMIT_FACTOR: "3" });
    expect(sizeOf(addressLimit(name, "192.0.2.1"))).toEqual([3 * points, seconds]);
  });

  it.each([
    ["signIns", 1000, HOUR],
    ["siteWrites", 600, MINUTE],
  ] as const)("%s is %i in %i seconds for a person, times the factor", (name, points, seconds) => {
    hub.configure({ FOYER_ADDRESS_LIMIT_FACTOR: "3" });
    expect(sizeOf(personLimit(name, "someone"))).toEqual([3 * points, seconds]);
  });

  it.each(["authenticator", "recovery"])(
    "counts a wrong %s code among an address's 100 guesses",
    async (kind) => {
      const [owner, app] = [await withPassword(), hub.app()];
      await enableTwoFactor(owner);
      const { challenge } = (await appPassword(owner.user.email)).json.error;
      const code = kind === "recovery" ? "AAAA-AAAA-AAAA-AAAA" : "0";
      const guess = async () => (await app.post("/api/auth/totp", { challenge, code })).status;
      await charge(addressLimit("guesses", app.address), 99);
      expect([await guess(), await guess()]).toEqual([401, 429]);
    },
  );

  it("counts a wrong code at the set-up among an account's 5", async () => {
    const owner = await withPassword();
    await owner.submit("/forms/account/begin-two-factor");
    const guess = async () => (await owner.submit("/forms/account/confirm-two-factor", { code: "0" })).status;
    await charge(accountLimit("codeBurst", owner.user.id), 4);
    expect([await guess(), await guess()]).toEqual([303, 429]);
  });

  it("gives a familiar browser 10 wrong passwords too", async () => {
    const browser = await withPassword();
    const statuses = [];
    for (let guess = 0; guess < 11; guess++)
      statuses.push((await submitPassword(browser, browser.user.email, OTHER_PASSWORD)).status);
    expect(statuses).toEqual([...Array(10).fill(303), 429]);
  });

  it("gives a confirmation link's page 10 wrong passwords", async () => {
    const token = await signUp(hub.browser(), uniqueEmail());
    const guess = async () =>
      (await hub.browser().submit("/forms/confirm-sign-up", { token, password: OTHER_PASSWORD })).status;
    await charge(accountLimit("passwordBySource", hashToken(token)), 9);
    expect([await guess(), await guess()]).toEqual([303, 429]);
  });

  it("counts a handoff among an address's 600 attempts", async () => {
    const [site, browser] = [await addSite(hub), await hub.signedIn()];
    const begin = async () => (await site.beginHandoff(browser)).reply.status;
    // The sign-in was the first.
    await charge(addressLimit("attempts", browser.address), 598);
    expect([await begin(), await begin()]).toEqual([302, 429]);
  });

  it("counts the mail for a new email among a recipient's 15", async () => {
    const [owner, email] = [await withPassword(), uniqueEmail()];
    const ask = async () => (await owner.submit("/forms/account/email", { email })).status;
    await charge(accountLimit("mailByRecipient", email, "email-change"), 14);
    expect([await ask(), await ask()]).toEqual([303, 429]);
  });

  it("counts the mail that proves an account among a recipient's 15", async () => {
    const [{ email }, browser] = [await createUser({ emailVerified: false }), hub.browser()];
    const { link } = queryOf(await redirectFlow("google", browser, { claims: { email } }));
    const ask = async () => (await browser.submit("/forms/mail-account-proof", { link: link! })).status;
    await charge(accountLimit("mailByRecipient", email, "account-proof"), 14);
    expect([await ask(), await ask()]).toEqual([303, 429]);
  });
});

describe("the lifetime", () => {
  async function expectLifetime(lifetimeMs: number, make: () => Promise<{ expiresAt: Date }>) {
    const before = Date.now();
    const madeAt = (await make()).expiresAt.getTime() - lifetimeMs;
    expect(madeAt).toBeGreaterThanOrEqual(before);
    expect(madeAt).toBeLessThanOrEqual(Date.now());
  }
  const attempt = (handle: string) => db().attempt.findUniqueOrThrow({ where: { hash: hashToken(handle) } });
  const linkTo = (email: string) => db().mailLink.findFirstOrThrow({ where: { email } });

  it("of a confirmation link is 24 hours", async () => {
    const email = uniqueEmail();
    await expectLifetime(24 * HOUR_MS, () => signUp(hub.browser(), email).then(() => linkTo(email)));
  });

  it("of the link to a new email is 24 hours", async () => {
    const [owner, email] = [await withPassword(), uniqueEmail()];
    await expectLifetime(24 * HOUR_MS, () =>
      owner.submit("/forms/account/email", { email }).then(() => linkTo(email)),
    );
  });

  it("of an attempt is 30 minutes", () =>
    expectLifetime(30 * MINUTE_MS, async () =>
      attempt((await hub.browser().post("/api/auth/nonce")).json.nonce),
    ));

  it("of a challenge for the second factor is 10 minutes", async () => {
    const owner = await withPassword();
    await enableTwoFactor(owner);
    await expectLifetime(10 * MINUTE_MS, async () =>
      attempt((await appPassword(owner.user.email)).json.error.challenge),
    );
  });

  it("of a replaced key is a week at most", async () => {
    const { api } = await addSite(hub);
    const replace = async (graceSeconds: number) => (await api("POST /key", { graceSeconds })).status;
    expect([await replace(604_801), await replace(604_800)]).toEqual([400, 200]);
  });
});

it.each([
  [4, false],
  [5, true],
])("activity %i minutes after the last write is written: %s", async (minutes, isWritten) => {
  const browser = await hub.signedIn();
  const [where, lastActiveAt] = [{ userId: browser.user.id }, fromNow(-minutes * MINUTE_MS)];
  await settled(db().session.updateMany({ where, data: { lastActiveAt } }));
  expect(await whoIs(browser)).toBe(browser.user.id);
  await writeActivity();
  const stored = async () => (await db().session.findFirstOrThrow({ where })).lastActiveAt;
  await expect.poll(async () => (await stored()) > lastActiveAt).toBe(isWritten);
});

describe("a site", () => {
  it("defines 100 roles, and can still change one", async () => {
    const site = await addSite(hub);
    const { id: siteId } = await site.record();
    await db().siteRole.createMany({
      data: Array.from({ length: 99 }, (_, index) => ({ siteId, name: `role${index}`, capabilities: [] })),
    });
    const define = async (name: string) =>
      (await site.api(`PUT /roles/${name}`, { capabilities: [] })).status;
    expect([await define("last"), await define("further"), await define("role1")]).toEqual([200, 400, 200]);
  });

  it("gives a role 100 capabilities", async () => {
    const { api } = await addSite(hub);
    const define = async (length: number) =>
      (await api("PUT /roles/wide", { capabilities: Array.from({ length }, (_, index) => `c${index}`) }))
        .status;
    expect([await define(100), await define(101)]).toEqual([200, 400]);
  });

  async function metadataWriter() {
    const [site, { id }] = [await addSite(hub), await createUser()];
    await settled(setSitePowers(COMMAND_LINE, await site.record(), { writesNetworkMetadata: true }));
    await site.api(`PUT /members/${id}`, { role: "subscriber" });
    return async (changes: object) => (await site.api(`PATCH /members/${id}/metadata`, changes)).status;
  }

  it.each(["network", "site"])("writes 16 KiB of %s metadata", async (scope) => {
    const write = await metadataWriter();
    const ofSize = (bytes: number) => ({ [scope]: { a: "x".repeat(bytes - '{"a":""}'.length) } });
    expect([await write(ofSize(16_384)), await write(ofSize(16_385))]).toEqual([200, 413]);
  });

  it("sends JSON that is nested 20 deep", async () => {
    const write = await metadataWriter();
    const nested = (depth: number): object => (depth === 1 ? {} : { site: nested(depth - 1) });
    expect([await write(nested(20)), await write(nested(21))]).toEqual([200, 400]);
  });
});

describe("an import", () => {
  const phpass = (log2Rounds: 16 | 17) => `$P$${{ 16: "E", 17: "F" }[log2Rounds]}${"a".repeat(30)}`;
  const bcrypt = (cost: number) => `$2y$${cost}$${"a".repeat(53)}`;
  const argon2 = (parameters: string) => `$argon2id$v=19$${parameters}$${"A".repeat(22)}$${"A".repeat(43)}`;

  it.each([
    ["phpass of 2^16 rounds", phpass(16), phpass(17)],
    ["bcrypt of cost 14", bcrypt(14), bcrypt(15)],
    ["Argon2 of 256 MiB", argon2("m=262144,t=1,p=1"), argon2("m=262145,t=1,p=1")],
    ["Argon2 of 1 GiB over all passes", argon2("m=1024,t=1024,p=1"), argon2("m=1024,t=1025,p=1")],
    ["Argon2 of 16 lanes", argon2("m=1024,t=1,p=16"), argon2("m=1024,t=1,p=17")],
  ])("takes %s, and no more", (_name, highest, beyond) => {
    expect([schemeOf(highest)?.isAffordable, schemeOf(beyond)?.isAffordable]).toEqual([true, false]);
  });

  it("takes a username of 60 characters, and no more", async () => {
    const rows = [60, 61].map((length) => `${uniqueEmail()},${"a".repeat(length)}`);
    expect(await importFile(saveFile(["email,username", ...rows].join("\n")))).toMatchObject({
      created: 1,
      skippedRows: [{ code: "invalid_username" }],
    });
  });
});

// Too long to wait for, so these look at what the hub asks of the library that keeps the time.
describe("the hub waits", () => {
  it("5 minutes for a mail server's greeting, and 10 for any other reply", async () => {
    await signUp(hub.browser(), uniqueEmail());
    expect(vi.mocked(createTransport).mock.lastCall![0]).toMatchObject({
      greetingTimeout: 5 * MINUTE_MS,
      socketTimeout: 10 * MINUTE_MS,
    });
  });

  it("5 seconds for a provider", async () => {
    const timeout = vi.spyOn(AbortSignal, "timeout");
    onTestFinished(() => timeout.mockRestore());
    await redirectFlow("google", hub.browser());
    expect(timeout).toHaveBeenCalledWith(5000);
  });
});
