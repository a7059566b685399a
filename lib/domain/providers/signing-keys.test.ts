import { createHmac } from "node:crypto";
import { afterEach, describe, expect, it, vi } from "vitest";
import { DAY_MS, SECOND_MS } from "@/lib/platform/process/time";
import { flowsOf, times } from "@/test/flows";
import { useHub } from "@/test/hub";

const hub = useHub();
const { fromApp } = flowsOf(hub);

// The clock only moves forward in this file, as the hub's cache would expect of it.
let clock = Date.now();
const pass = (ms: number) => vi.setSystemTime((clock += ms));
afterEach(() => void vi.useRealTimers());

describe.each(["google", "apple"] as const)("the keys of %s", (provider) => {
  const endpoint = `${provider}-keys`;
  const invalid = `INVALID_${provider.toUpperCase()}_TOKEN`;
  const fetches = async (): Promise<number> => (await hub.simulated.control("stats")).calls[endpoint];
  const present = (token: string) =>
    hub.app().post(`/api/auth/${provider}/signin`, { [`${provider}Token`]: token });

  /** Leaves the hub with keys that it has just fetched, and gives the count of fetches so far. */
  async function freshKeys() {
    pass(2 * DAY_MS);
    await fromApp(provider, "signin");
    return fetches();
  }

  it("are fetched once for twenty simultaneous tokens, and then kept", async () => {
    pass(2 * DAY_MS);
    // A browser's nonce is refused right after the signature is checked, so the database plays no part.
    const [before, token] = [await fetches(), await hub.simulated.idToken(provider, { nonce: "foyer.x" })];
    await hub.simulated.control("faults", { endpoint, mode: "slow", delayMs: 300, times: 1 });
    const replies = [...(await times(20, () => present(token))), await present(token)];
    expect(replies.map(({ json }) => json.error.reason)).toEqual(
      Array(21).fill("It was issued for a browser's sign-in."),
    );
    expect(await fetches()).toBe(before + 1);
  });

  it("are fetched early when the provider signs with a new one", async () => {
    const before = await freshKeys();
    await hub.simulated.control("rotate-keys", { provider });
    expect((await fromApp(provider, "signup")).status).toBe(200);
    expect(await fetches()).toBe(before + 1);
  });

  it("are not fetched for every token with an unknown key", async () => {
    const before = await freshKeys();
    const token = await hub.simulated.idToken(provider, {}, "unknown");
    for (let tries = 0; tries < 10; tries++)
      expect(await present(token)).toMatchObject({ status: 401, error: invalid });
    expect(await fetches()).toBe(before + 3);

    await hub.simulated.control("rotate-keys", { provider });
    pass(10 * SECOND_MS);
    expect((await fromApp(provider, "signup")).status).toBe(200);
  });

  it.each(provider === "google" ? ["fail", "hang"] : ["fail"])(
    "give 503 while their endpoint is set to %s, and work again after it",
    async (mode) => {
      pass(2 * DAY_MS);
      await hub.simulated.control("faults", { endpoint, mode, delayMs: 60_000, times: 1 });
      expect(await fromApp(provider, "signup")).toMatchObject({ status: 503, error: "PROVIDER_UNAVAILABLE" });
      expect((await fromApp(provider, "signup")).status).toBe(200);
    },
  );

  it("refuse forged and expired tokens without quoting them", async () => {
    await freshKeys();
    const email = "quoted@gmail.com";
    const [header, payload, signature] = (await hub.simulated.idToken(provider, { email })).split(".");
    const otherPayload = (await hub.simulated.idToken(provider)).split(".")[1];
    const withAlgorithm = (alg: string) => {
      const fields = { ...JSON.parse(Buffer.from(header!, "base64url").toString()), alg };
      return `${Buffer.from(JSON.stringify(fields)).toString("base64url")}.${payload}`;
    };
    const tokens = [
      `${header}.${otherPayload}.${signature}`,
      `${header}.${payload}.AAAA`,
      `${header}.${payload}.${signature}=`,
      `${withAlgorithm("none")}.`,
      `${withAlgorithm("HS256")}.${createHmac("sha256", "").update(withAlgorithm("HS256")).digest("base64url")}`,
      await hub.simulated.idToken(provider, { email, iat: 1000, exp: 2000 }),
      await hub.simulated.idToken(provider === "google" ? "apple" : "google", { email }),
    ];
    for (const token of tokens) {
      const reply = await present(token);
      expect(reply).toMatchObject({ status: 401, error: invalid });
      expect(reply.text).not.toMatch(/eyJ|quoted/);
    }
  });
});
