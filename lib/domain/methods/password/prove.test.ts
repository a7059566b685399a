import { hash, verify } from "@node-rs/argon2";
import { describe, expect, it, vi } from "vitest";
import { db } from "@/lib/platform/db/client";
import { addressLimit, spend } from "@/lib/platform/http/limits";
import type { Client } from "@/test/client";
import {
  createUser,
  flowsOf,
  OTHER_PASSWORD,
  PASSWORD,
  RETURN_TO,
  submitPassword,
  times,
} from "@/test/flows";
import { useHub } from "@/test/hub";
import { userWithIdentities } from "@/test/records";
import { uniqueEmail } from "@/test/simulated";
import { matchesOnThread } from "./hash-threads";
import { schemeOf } from "./schemes";

// The real functions, watched.
vi.mock("./hash-threads", { spy: true });

const hub = useHub({ FOYER_TRUSTED_PROXIES: "127.0.0.0/8" });
const { appPassword, forgot } = flowsOf(hub);

let lastAddress = 0;
function from(address = `192.0.2.${++lastAddress}`, client: Client = hub.app()) {
  return Object.assign(client, { headers: { "x-forwarded-for": address } });
}
const guess = async (login: string, client = from()) =>
  (await appPassword(login, "a wrong guess", client)).status;
const tally = (statuses: number[]) =>
  Object.fromEntries(
    [...new Set(statuses)].map((status) => [status, statuses.filter((each) => each === status).length]),
  );

it("checks a real Argon2 hash in place of a missing one", async () => {
  vi.mocked(matchesOnThread).mockClear();
  await appPassword(uniqueEmail());
  const [{ stored }] = vi.mocked(matchesOnThread).mock.calls[0]!;
  expect(schemeOf(stored)).toMatchObject({ name: "Argon2", isAffordable: true });
  expect(await verify(stored, PASSWORD)).toBe(false);
});

it("gives a wrong password, an unknown account and one with no password the same answer for the same work", async () => {
  const logins = [(await createUser()).email, uniqueEmail(), "nobody", (await hub.signedIn()).user.email];
  const outcomes = [];
  for (const login of logins) {
    vi.mocked(matchesOnThread).mockClear();
    const { status, text } = await appPassword(login, OTHER_PASSWORD);
    const work = vi.mocked(matchesOnThread).mock.calls.map(([{ stored }]) => stored.split("$", 4).join("$"));
    outcomes.push({ status, text, work });
  }
  expect(outcomes[0]).toMatchObject({ status: 401, work: ["$argon2id$v=19$m=19456,t=2,p=1"] });
  expect(outcomes).toEqual(Array(4).fill(outcomes[0]));
});

it("refuses a password over 1,024 bytes without hashing it", async () => {
  vi.mocked(matchesOnThread).mockClear();
  expect((await appPassword(uniqueEmail(), "x".repeat(1025))).error).toBe("PASSWORD_TOO_LONG");
  expect(matchesOnThread).not.toHaveBeenCalled();
});

it("upgrades a weaker hash, even when two sign-ins do so together", async () => {
  const { email } = await createUser({ passwordHash: await hash(PASSWORD, { memoryCost: 64, timeCost: 1 }) });
  expect((await times(2, () => appPassword(email))).map(({ status }) => status)).toEqual([200, 200]);
  expect((await userWithIdentities(email)).passwordHash).toContain("m=19456,t=2");
});

describe("guessing", () => {
  it("gets ten tries from one address, in any letter case, by either login and all at once", async () => {
    const [{ email }, client] = [await createUser({ username: "target" }), from()];
    const logins = [email, email.toUpperCase(), ` ${email}`, "Target"];
    expect(tally(await times(24, (index) => guess(logins[index % 4]!, client)))).toEqual({
      401: 10,
      429: 14,
    });

    const refused = await appPassword(email, PASSWORD, client);
    expect(refused.error).toBe("RATE_LIMITED");
    expect(Number(refused.headers["retry-after"])).toBeGreaterThan(0);
    expect((await submitPassword(from(client.headers["x-forwarded-for"], hub.browser()), email)).status).toBe(
      429,
    );
    expect((await appPassword(email, PASSWORD, from())).status).toBe(200);

    await db().rateLimit.updateMany({ data: { expire: Date.now() - 1 } });
    expect((await appPassword(email, PASSWORD, client)).status).toBe(200);
  });

  it("gets ten tries from a whole IPv6 /64, at an unknown account as at a real one", async () => {
    const email = uniqueEmail();
    expect(tally(await times(12, (index) => guess(email, from(`2001:db8:0:1:${index}::1`))))).toEqual({
      401: 10,
      429: 2,
    });
    expect(await guess(email, from("2001:db8:0:2::1"))).toBe(401);
  });

  it("gets a hundred tries from one address across all accounts", async () => {
    await times(99, () => spend(addressLimit("guesses", "198.51.100.1")));
    const client = from("198.51.100.1");
    expect([await guess(uniqueEmail(), client), await guess(uniqueEmail(), client)]).toEqual([401, 429]);
  });

  it("gets thirty tries from all strangers together, who do not lock the owner out", async () => {
    const [{ email }, laptop, home] = [await createUser(), from(undefined, hub.browser()), from()];
    await submitPassword(laptop, email);
    await appPassword(email, PASSWORD, home);
    expect(tally(await times(33, () => guess(email)))).toEqual({ 401: 30, 429: 3 });

    expect((await submitPassword(from(undefined, laptop), email)).headers.location).toBe(RETURN_TO);
    expect((await appPassword(email, PASSWORD, home)).status).toBe(200);
    const newPhone = from(undefined, hub.browser());
    await newPhone.submit("/forms/reset-password", {
      token: await forgot(email, newPhone),
      password: OTHER_PASSWORD,
    });
    expect((await submitPassword(newPhone, email, OTHER_PASSWORD)).headers.location).toBe(RETURN_TO);
  });

  it.each(["a reset", "a change"])(
    "is a stranger's again after %s, for whoever knew the old password",
    async (way) => {
      const [{ id, email }, thief, owner] = [
        await createUser(),
        from(undefined, hub.browser()),
        from(undefined, hub.browser()),
      ];
      await submitPassword(thief, email);
      const known = () => db().knownSource.findMany({ where: { userId: id }, select: { hash: true } });
      const thiefs = await known();
      await submitPassword(owner, email);
      const owners = (await known()).filter((source) => !thiefs.some(({ hash }) => hash === source.hash));

      await (way === "a reset"
        ? owner.submit("/forms/reset-password", { token: await forgot(email), password: OTHER_PASSWORD })
        : owner.submit("/forms/account/password", { password: OTHER_PASSWORD }));
      expect([thiefs.length, new Set(await known())]).toEqual([2, new Set(owners)]);
    },
  );

  it("is not what a burst of right passwords counts as", async () => {
    const [{ email }, client] = [await createUser(), from()];
    await times(40, () => appPassword(email, PASSWORD, client));
    expect((await appPassword(email, PASSWORD, client)).status).toBe(200);
  });
});

describe("asking for mail", () => {
  const ask = async (route: string, email: string, client = from()) =>
    (await client.post(`/api/auth/password/${route}`, { email, password: PASSWORD, terms: true })).status;

  it.each(["signup", "forgot", "resend"])(
    "by %s works five times from one address for one mailbox",
    async (route) => {
      const [email, client] = [uniqueEmail(), from()];
      const statuses = await times(7, (index) => ask(route, index % 2 ? email : email.toUpperCase(), client));
      expect(tally(statuses)).toEqual({ 202: 5, 429: 2 });
    },
  );

  it("cannot fill a mailbox from many addresses", async () => {
    const { email } = await createUser();
    expect(tally(await times(17, () => ask("forgot", email)))).toEqual({ 202: 15, 429: 2 });
  });

  it("works sixty times from one address across all mailboxes", async () => {
    const client = from();
    expect(tally(await times(62, () => ask("forgot", uniqueEmail(), client)))).toEqual({ 202: 60, 429: 2 });
  });

  it("in ways that send no reset link does not keep the owner from getting one", async () => {
    const { email } = await createUser();
    await times(16, () => ask("resend", email));
    expect(await ask("forgot", email)).toBe(202);
  });
});

it("limits the attempts that one address can leave waiting", async () => {
  const browser = from("198.51.100.2", hub.browser());
  await browser.post("/api/auth/nonce");
  await db().rateLimit.updateMany({
    where: { key: { endsWith: "attempts:198.51.100.2" } },
    data: { points: 600 },
  });
  expect([
    (await browser.post("/api/auth/nonce")).status,
    (await browser.get("/auth/apple/start")).status,
  ]).toEqual([429, 429]);
});
