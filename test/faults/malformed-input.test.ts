import fc from "fast-check";
import pLimit from "p-limit";
import { describe, expect, it } from "vitest";
import { PASSWORD } from "@/test/flows";
import { HUB } from "@/test/hub";
import { uniqueEmail } from "@/test/simulated";
import { useCluster } from "./cluster";
import { junkRequest, type JunkRequest } from "./junk";
import { TARGETS, type Target } from "./targets";

// For a longer search: FUZZ_SEED=2 FUZZ_RUNS=100 npx vitest run test/faults/malformed-input
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 6);
const TIMEOUT_MS = RUNS * 100_000;

const cluster = useCluster({ size: 1, settings: { FOYER_TRUSTED_PROXIES: "127.0.0.0/8" } });
const { a } = cluster;

/** A network admin, and a site with a member, a role and a team for the requests to be about. */
async function setScene() {
  const [admin, { user }] = [await cluster.networkAdmin(), await cluster.signedIn()];
  const site = await cluster.addSite(admin);
  const api = site.api(a);
  await api("PUT /roles/reviewer", { capabilities: ["edit_posts"] });
  await api(`PUT /members/${user.id}`, { role: "reviewer" });
  await api("PUT /teams/crew", { name: "Crew" });
  const { csrfToken } = (await admin.get("/api/csrf", { headers: { origin: HUB } })).json;
  const handles =
    "attempt challenge code confirm credential googleToken appleToken payload refreshToken state token verifier";
  const sound = {
    ...Object.fromEntries(handles.split(" ").map((name) => [name, "A".repeat(43)])),
    ...{
      id: user.id,
      user: user.id,
      userId: user.id,
      after: user.id,
      limit: 5,
      q: "person",
      type: "signed-in",
    },
    ...{ site: site.slug, team: "crew", slug: "", host: `www.${site.host}`, policy: "open", name: "Name" },
    ...{
      capabilities: ["edit_posts"],
      graceHours: "1",
      graceSeconds: 60,
      from: "2020-01-01",
      to: "2099-01-01",
    },
    ...{
      email: uniqueEmail(),
      login: user.email,
      password: PASSWORD,
      username: "",
      terms: true,
      remember: true,
    },
    ...{
      return_to: `https://${site.host}/`,
      referralCode: "",
      link: "",
      locale: "en",
      lang: "en",
      actor: "",
    },
    ...{ provider: "google", step: "start", mark: "logo.svg", error: "", done: "saved", section: "profile" },
  };
  const credentials = {
    "someone signed out": {},
    "a network admin": { cookie: admin.cookieHeader, "x-csrf-token": csrfToken },
    "a site's key": { authorization: `Bearer ${site.key}` },
  };
  return { sound, credentials };
}

/** What is wrong with the hub's answer, if anything. A form reports an internal error in its redirect. */
async function faultIn({ path, isOversized, ...send }: JunkRequest) {
  const outcome = await a
    .browser()
    .send(path, send)
    .then(
      ({ status, error }) =>
        status >= 500 || /^(INTERNAL_ERROR|SAVE_FAILED)$/.test(error ?? "") ? `${status} ${error}` : "",
      (error) => (isOversized && /^(EPIPE|ECONNRESET)$/.test(error.code) ? "" : String(error)),
    );
  const shown = JSON.stringify({ path, ...send, body: send.body?.toString() }).replace(
    /(.{1,6}?)\1{20,}/gu,
    "$1…",
  );
  return outcome ? [`${outcome}: ${shown}`] : [];
}

// After these the scene may lack something that later requests need.
const DESTRUCTIVE = /^DELETE|^POST.*(logout|sign-out|delete|remove|deactivate|key)/;

describe("oversized, deeply nested, mistyped and malformed input", () => {
  it("is aimed at pages, routes, forms and site endpoints alike", () => {
    const known = [
      "/admin/users/{id}",
      "/api/auth/refresh",
      "/forms/admin/create-site",
      "/api/sites/{site}/roles/{role}",
    ];
    expect(TARGETS.map(({ path }) => path)).toEqual(expect.arrayContaining(known));
  });

  it.each([
    ["cut short", '{"login":', 400],
    ["nested too deeply", `${'{"a":'.repeat(5000)}1${"}".repeat(5000)}`, 400],
    ["of another type", "[1]", 400],
    ["too large", JSON.stringify({ login: "a".repeat(66_000) }), 413],
  ])("is refused by every sign-in route when the JSON is %s", async (_fault, body, status) => {
    const paths = TARGETS.filter(({ path }) => /^\/api\/auth\/(?!logout)/.test(path)).map(({ path }) => path);
    const statuses: Record<string, number> = {};
    for (const path of paths) {
      const headers = { origin: HUB, "content-type": "application/json" };
      statuses[path] = (await a.browser().send(path, { method: "POST", headers, body })).status;
    }
    expect(paths.length).toBeGreaterThan(10);
    expect(statuses).toEqual(Object.fromEntries(paths.map((path) => [path, status])));
  });

  it.each(["/foyer.css", "/foyer.js", "/_next/static/a.js"])(
    "is 405 when it is posted to %s",
    async (path) => {
      for (const method of ["POST", "PATCH", "OPTIONS"])
        expect((await a.browser().send(path, { method })).status).toBe(405);
    },
  );

  it.each([
    ["someone signed out", () => true],
    // An event stream would never end.
    ["a network admin", ({ path }: Target) => path !== "/api/events"],
    ["a site's key", ({ path }: Target) => /^\/api\/(sites|handoff|session|verify)/.test(path)],
  ] as const)(
    "from %s never ends in a 5xx, and the hub stays up",
    async (caller, isFor) => {
      const faults: string[] = [];
      let scene = await setScene();
      for (const [index, target] of TARGETS.filter(isFor).entries()) {
        const role = /sites|admin/.test(target.path) ? "reviewer" : "buyer";
        const arbitrary = junkRequest(target, { ...scene.sound, role }, scene.credentials[caller]);
        const requests = fc.sample(fc.noBias(arbitrary), { seed: SEED * 1000 + index, numRuns: RUNS });
        faults.push(...(await pLimit(4).map(requests, faultIn)).flat());
        if (caller !== "someone signed out" && DESTRUCTIVE.test(target.method + target.path))
          scene = await setScene();
      }
      expect(faults).toEqual([]);
      expect((await a.app().get("/readyz")).status).toBe(200);
    },
    TIMEOUT_MS,
  );
});
