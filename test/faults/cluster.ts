import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { URI } from "otpauth";
import { afterAll, beforeAll, expect, vi } from "vitest";
import { startInbox } from "@/demo/inbox/inbox";
import { simulateProvidersFor, withInbox } from "@/demo/providers";
import { demoEnvironment } from "@/demo/settings";
import type { Settings } from "@/e2e/support/program";
import { loadConfig } from "@/lib/platform/config/config";
import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import type { Client } from "@/test/client";
import { createDatabase, sql } from "@/test/database";
import { HUB, listenOnLoopback } from "@/test/hub";
import { Simulated } from "@/test/simulated";
import { bearer, siteApi } from "@/test/site-api";
import { Instance } from "./instance";
import { startRelay, type Relay } from "./relay";

export const times = <Value>(count: number, make: (index: number) => Value) =>
  Array.from({ length: count }, (_, index) => make(index));

/**
 * Two processes of the built hub for one test file, started together on one empty database.
 * `a` reaches it through a relay and `b` directly.
 */
export function useCluster({ database = createDatabase, settings = {} as Settings, size = 2 } = {}) {
  const [a, b] = [new Instance(), new Instance()];
  const instances = [a, b].slice(0, size);
  const closers: (() => unknown)[] = [];

  const cluster = {
    a,
    b,
    instances,
    relay: undefined as unknown as Relay,
    simulated: undefined as unknown as Simulated,
    either: (index: number) => instances[index % size]!,
    sql: (text: string, ...values: unknown[]) => sql(b.settings.DATABASE_URL!, text, values),

    /** A new person. No instance has seen their session yet. */
    async signedIn(claims: object = {}) {
      const browser = a.browser();
      const reply = await cluster.simulated.pressGoogleButton(browser, claims);
      if (!reply.json?.user) throw new Error(`The sign-in failed: ${reply.text}`);
      return Object.assign(browser, { user: reply.json.user });
    },

    async networkAdmin() {
      const admin = await cluster.signedIn();
      await cluster.sql(`UPDATE "User" SET "isNetworkAdmin" = true WHERE id = $1`, admin.user.id);
      return admin;
    },

    async signedInApp() {
      const googleToken = await cluster.simulated.idToken("google");
      return (await a.app().post("/api/auth/google/signup", { googleToken, terms: true })).json;
    },

    /** A person with two-factor on, and the next code of their authenticator. */
    async withTwoFactor() {
      const claims = { sub: randomToken(), email: `${randomBytes(6).toString("hex")}@gmail.com` };
      const browser = await cluster.signedIn(claims);
      await browser.submit("/forms/account/begin-two-factor");
      const [uri] = /otpauth:[^"]+/.exec((await browser.get("/account/two-factor")).text)!;
      const app = URI.parse(uri.replaceAll("&amp;", "&"));
      await browser.submit("/forms/account/confirm-two-factor", { code: app.generate() });
      return { claims, nextCode: () => app.generate({ timestamp: Date.now() + 30_000 } as never) };
    },

    /** A mapped site that every instance has heard of. */
    async addSite(admin: Client) {
      const slug = `site-${randomBytes(4).toString("hex")}`;
      const host = `${slug}.test`;
      const made = await admin.submit("/forms/admin/create-site", { name: slug, slug, host, policy: "open" });
      const [key] = /foyer_[a-z]{2}_[\w-]{43}/.exec((await admin.get(made.location!)).text)!;
      const api = (instance: Instance) => siteApi(instance.app(), slug, bearer(key).headers);
      for (const instance of instances)
        await vi.waitUntil(async () => (await api(instance)("GET /")).status === 200, 15_000);
      async function beginHandoff(browser: Client) {
        const verifier = randomToken();
        const query = new URLSearchParams({ return_to: `https://${host}/`, challenge: hashToken(verifier) });
        const { location } = await browser.get(`/auth/handoff?${query}`);
        return { code: location?.searchParams.get("code"), verifier };
      }
      return { slug, host, key, api, beginHandoff };
    },
  };

  beforeAll(async () => {
    const folder = mkdtempSync(path.join(tmpdir(), "foyer-faults-"));
    vi.stubEnv("E2E_FOLDER", folder);
    const inbox = await startInbox({ smtpPort: 0 });
    const outside = createServer();
    cluster.simulated = new Simulated(await listenOnLoopback(outside));
    const simulatorOrigin = `http://accounts.localhost:${cluster.simulated.port}`;
    b.settings = {
      ...(demoEnvironment({ FOYER_DATA_DIR: folder }, inbox.smtpPort) as Settings),
      FOYER_ORIGIN: HUB,
      FOYER_COOKIE_DOMAIN: "example.test",
      FOYER_SIMULATOR_URL: simulatorOrigin,
      FOYER_ADDRESS_LIMIT_FACTOR: "1",
      FOYER_METRICS_TOKEN: randomToken(),
      DATABASE_URL: await database(),
      ...settings,
    };
    const simulator = await simulateProvidersFor(loadConfig(b.settings), simulatorOrigin);
    outside.on("request", withInbox(simulator, inbox.listener));
    cluster.relay = await startRelay(b.settings.DATABASE_URL!);
    a.settings = { ...b.settings, DATABASE_URL: cluster.relay.url };
    closers.push(
      ...instances.map((instance) => () => instance.kill()),
      () => cluster.relay.close(),
      () => outside.close().closeAllConnections(),
      () => inbox.close(),
      () => rmSync(folder, { recursive: true }),
    );
    await Promise.all(instances.map((instance) => instance.start()));
  }, 120_000);

  afterAll(async () => {
    for (const close of closers) await close();
    for (const { output } of instances) expect(output.match(/.*"level":"error".*/g)).toBeNull();
  });
  return cluster;
}
