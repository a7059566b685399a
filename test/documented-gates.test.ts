// Gates that the docs promise and that no test of a flow holds. Forms and pages are found, so a new one is asked too.
import { describe, expect, it, vi } from "vitest";
import { profileForms } from "@/app/forms/account/[form]/profile-forms";
import { securityForms } from "@/app/forms/account/[form]/security-forms";
import { accessForms } from "@/app/forms/admin/[form]/access-forms";
import { invitationForms } from "@/app/forms/admin/[form]/invitation-forms";
import { networkForms } from "@/app/forms/admin/[form]/network-forms";
import { siteForms } from "@/app/forms/admin/[form]/site-forms";
import { db } from "@/lib/platform/db/client";
import { fromNow, MINUTE_MS } from "@/lib/platform/process/time";
import { HUB_COOKIE } from "@/lib/domain/sessions/cookies";
import type { Client } from "./client";
import {
  bearer,
  createUser,
  flowsOf,
  OTHER_PASSWORD,
  PASSWORD,
  queryOf,
  submitPassword,
  whoIs,
} from "./flows";
import { useHub } from "./hub";
import { uniqueEmail } from "./simulated";
import { addSite, settled } from "./site-api";

// What Next.js would tell a page about its request.
const pageRequest = vi.hoisted(() => ({ headers: new Headers() }));
vi.mock("next/headers", () => ({ headers: async () => pageRequest.headers }));

const hub = useHub();
const { appPassword, forgot, fromApp, withPassword } = flowsOf(hub);

const networkAdmin = () => withPassword({ isNetworkAdmin: true });

async function signedInLongAgo<Browser extends Client & { user: { id: string } }>(browser: Browser) {
  const data = { createdAt: fromNow(-16 * MINUTE_MS) };
  await settled(db().session.updateMany({ where: { userId: browser.user.id }, data }));
  return browser;
}

function withoutHubCookie<Browser extends Client>(browser: Browser) {
  browser.cookies.delete(HUB_COOKIE);
  return browser;
}

/** The names for which the answer is yes, sorted. */
async function those(names: string[], ask: (name: string) => Promise<boolean>) {
  const found = [];
  for (const name of names) if (await ask(name)) found.push(name);
  return found.sort();
}

describe("forms", () => {
  const ADMIN_FORMS = Object.keys({ ...networkForms, ...siteForms, ...accessForms, ...invitationForms });
  const SIGNED_IN_FORMS = [
    "/forms/join",
    ...Object.keys({ ...profileForms, ...securityForms }).map((name) => `/forms/account/${name}`),
    ...ADMIN_FORMS.map((name) => `/forms/admin/${name}`),
  ];

  it("of the console need a recent sign-in for what cannot be undone or gives lasting power", async () => {
    const admin = await signedInLongAgo(await networkAdmin());
    const asksAgain = async (name: string) =>
      queryOf(await admin.submit(`/forms/admin/${name}`)).reauth === "1";
    expect(await those(ADMIN_FORMS, asksAgain)).toEqual(
      [
        ...["delete-user", "promote", "demote", "reset-two-factor", "sign-in-link"],
        ...["set-email", "move-address", "free-address", "link-newcomer", "unlink-identity"],
        ...["create-site", "delete-site", "add-host", "remove-host", "rotate-key"],
      ].sort(),
    );
  });

  it("of the console, and the one to join a site, need the hub cookie", async () => {
    const admin = withoutHubCookie(await networkAdmin());
    const paths = SIGNED_IN_FORMS.filter((path) => !path.startsWith("/forms/account/"));
    const isHeard = async (path: string) =>
      (await admin.submit(path, { site: "hub" })).location?.pathname !== "/login";
    expect(await those(paths, isHeard)).toEqual([]);
  });

  it("for someone signed in are not taken from a sibling's page", async () => {
    const admin = await networkAdmin();
    const headers = { origin: "https://shop.example.test" };
    const isHeard = async (path: string) => (await admin.submit(path, {}, { headers })).status !== 403;
    expect(await those(SIGNED_IN_FORMS, isHeard)).toEqual([]);
  });

  it("about users and mail are closed to a site's admin", async () => {
    const admin = await (await addSite(hub)).member("admin");
    const { id, email } = await createUser();
    const fields = { id, email, confirm: email, identity: id, subject: "someone" };
    const isHeard = async (name: string) =>
      (await admin.submit(`/forms/admin/${name}`, fields)).error !== "FORBIDDEN";
    expect(await those(Object.keys(networkForms), isHeard)).toEqual([]);
  });

  it("do not let a site's admin give their site powers over the network", async () => {
    const site = await addSite(hub);
    const fields = {
      site: site.slug,
      name: "Renamed",
      policy: "open",
      writesNetworkMetadata: "1",
      admitsInvitees: "1",
    };
    await (await site.member("admin")).submit("/forms/admin/update-site", fields);
    expect(await site.record()).toMatchObject({
      name: "Renamed",
      writesNetworkMetadata: false,
      admitsInvitees: false,
    });
  });
});

describe("pages", () => {
  type PageModule = { default: (props: object) => Promise<unknown> };
  const PAGES = Object.fromEntries(
    Object.entries(import.meta.glob<PageModule>("../app/{account,admin}/**/page.tsx")).map(([file, load]) => [
      file.slice("../app".length, -"/page.tsx".length),
      load,
    ]),
  );
  const CONSOLE = Object.keys(PAGES).filter((path) => path.startsWith("/admin"));

  /** "shown", "not found", or the path that the page leads to. Next.js has a page throw for the last two. */
  async function open(browser: Client, path: string, params = {}) {
    pageRequest.headers = new Headers({ cookie: browser.cookieHeader });
    try {
      await (await PAGES[path]!()).default({ params: Promise.resolve(params) });
      return "shown";
    } catch (error) {
      const [kind, detail, url] = String((error as { digest?: string }).digest).split(";");
      if (kind === "NEXT_REDIRECT") return new URL(url!).pathname;
      if (detail === "404") return "not found";
      throw error;
    }
  }

  it("of the account and the console need the hub cookie", async () => {
    const admin = withoutHubCookie(await networkAdmin());
    const params = { site: "hub", team: "band", id: admin.user.id };
    const isOpened = async (path: string) => (await open(admin, path, params)) !== "/login";
    expect(await those(Object.keys(PAGES), isOpened)).toEqual([]);
  });

  it("show a new two-factor secret only after a recent sign-in", async () => {
    const owner = await withPassword();
    await owner.submit("/forms/account/begin-two-factor");
    expect(await open(owner, "/account/two-factor")).toBe("shown");
    expect(await open(await signedInLongAgo(owner), "/account/two-factor")).toBe("/login");
  });

  const OWN_SITE = ["/admin/sites", "/admin/sites/[site]"];
  it.each([
    ["read", []],
    ["manage_roles", OWN_SITE],
    ["manage_members", [...OWN_SITE, "/admin/sites/[site]/invitations", "/admin/sites/[site]/members"]],
    ["manage_teams", [...OWN_SITE, "/admin/sites/[site]/teams/[team]"]],
    ["manage_options", ["/admin/audit", ...OWN_SITE]],
  ])("of the console that %s opens are %j", async (capability, pages) => {
    const site = await addSite(hub);
    await site.api("PUT /teams/band", { name: "Band" });
    const member = await site.member("clerk", [capability]);
    const params = { site: site.slug, team: "band", id: member.id };
    expect(await those(CONSOLE, async (path) => (await open(member, path, params)) === "shown")).toEqual(
      pages,
    );
    expect(await open(member, "/admin/sites/[site]", { site: "hub" })).toBe("not found");
    expect((await member.get("/admin/audit/export.csv")).status).toBe(
      pages.includes("/admin/audit") ? 200 : 403,
    );
  });
});

it("no CSRF token is made for a page outside the network", async () => {
  const headers = { origin: "https://other.test" };
  expect((await (await withPassword()).get("/api/csrf", { headers })).error).toBe("ORIGIN_NOT_ALLOWED");
});

it("after a network admin's reset, an identity whose provider does not run the mailbox needs proof", async () => {
  const claims = { email: uniqueEmail("example.org"), sub: crypto.randomUUID() };
  const { user } = await hub.signedIn(claims);
  await db().user.update({ where: { id: user.id }, data: { isNetworkAdmin: true } });
  const token = await forgot(user.email);
  await hub.browser().submit("/forms/reset-password", { token, password: OTHER_PASSWORD });
  expect((await fromApp("google", "signin", claims)).error).toBe("ACCOUNT_PROOF_REQUIRED");
});

describe("a session that is bound to its User-Agent", () => {
  const asAgent = (client: Client, agent: string) =>
    Object.assign(client, { headers: { "user-agent": agent } });
  async function boundBrowser(agent: string) {
    hub.configure({ FOYER_SESSION_BIND_USER_AGENT: "true" });
    const [browser, user] = [asAgent(hub.browser(), agent), await createUser()];
    await submitPassword(browser, user.email);
    return Object.assign(browser, { user });
  }

  it("works with one of more than 400 characters, which is stored and compared by those", async () => {
    const browser = await boundBrowser("a".repeat(1000));
    const { id: userId } = browser.user;
    // The second check is answered from the cache.
    expect([await whoIs(browser), await whoIs(browser)]).toEqual([userId, userId]);
    expect((await browser.get("/api/account/export")).status).toBe(200);
    expect((await db().session.findFirstOrThrow({ where: { userId } })).userAgent).toHaveLength(400);
    expect(await whoIs(asAgent(browser, `${"a".repeat(399)}b`))).toBeUndefined();
  });

  it("binds a mapped site's token too, cached or not", async () => {
    const token = await (await addSite(hub)).tokenFor(await boundBrowser("Home/1"));
    const statuses = [];
    for (const agent of ["Other/1", "Home/1", "Other/1"])
      statuses.push((await asAgent(hub.app(), agent).get("/api/session", bearer(token))).status);
    expect(statuses).toEqual([401, 200, 401]);
  });

  it("is never an app's", async () => {
    const { user } = await boundBrowser("Home/1");
    const { tokens } = (await appPassword(user.email, PASSWORD, asAgent(hub.app(), "App/1"))).json;
    expect(await whoIs(asAgent(hub.app(), "App/2"), tokens.accessToken)).toBe(user.id);
  });
});
