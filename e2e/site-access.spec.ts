import type { Page } from "@playwright/test";
import * as mobile from "@/examples/mobile/hub-client";
import { joinUrl, type PageApi } from "@/site-kit/src/index";
import { expectAccessible, NARROWEST } from "./support/accessibility";
import { expect, test, uniqueEmail } from "./support/fixtures";
import { links, registerSite, uniqueLabel } from "./support/sites";
import {
  acceptTerms,
  button,
  expectSignedIn,
  heading,
  pressGoogleButton,
  signIn,
  submit,
} from "./support/steps";

declare const foyerApi: PageApi;

test.use(NARROWEST);

const ownRole = (page: Page) => page.evaluate(async () => (await foyerApi.me()).membership?.role);

test("opens a page that needs a capability as soon as the role has it", async ({ page, demo, email }) => {
  const label = uniqueLabel();
  const api = await registerSite(demo, label, [`${label}.foyer.localhost`]);
  await signIn(page, email);
  expect((await page.goto(demo.site(label, "/edit")))!.status()).toBe(403);
  await expectAccessible(page, "site-forbidden");

  await api.setMember(email, "contributor");
  await page.reload();
  await expect(heading(page)).toContainText("Edit");
  await expect(page.getByRole("definition").nth(1)).toContainText("edit_posts");
});

for (const kind of ["sibling", "mapped"]) {
  test(`names the wrong account on a ${kind} site, and returns with another`, async ({
    page,
    demo,
    email,
  }) => {
    const edit = kind === "mapped" ? links(demo, "/edit?post=1") : demo.site("studio", "/edit?post=1");
    await signIn(page, email, { landing: edit });
    await expect(page.getByText(`You are signed in as ${email}.`)).toBeVisible();
    await expectAccessible(page, `${kind}-wrong-account`);
    await button(page, "Use another account").click();
    await expect(heading(page)).toHaveText("Sign in");
    const other = uniqueEmail();
    await pressGoogleButton(page, other);
    await acceptTerms(page);
    await expect(page).toHaveURL(edit);
    await expect(page.getByText(`You are signed in as ${other}.`)).toBeVisible();
  });
}

test("passes a mapped page's calls and events on to the hub, with the person's rights alone", async ({
  page,
  demo,
  email,
}) => {
  await signIn(page, email, { landing: links(demo, "/plain") });
  await expectSignedIn(page, email);
  expect(await ownRole(page)).toBe("subscriber");
  const promotion = page.evaluate((me) => foyerApi.setMember(me, "admin").catch(({ code }) => code), email);
  expect(await promotion).toBe("FORBIDDEN");
  await page.evaluate(() => foyerApi.leave());
  expect(await page.evaluate(() => foyerApi.join())).toMatchObject({ membership: { site: "links" } });

  const status = await page.evaluate(async () => {
    const events = new EventSource("/auth/foyer/api/events");
    const next = (name: string) => new Promise((resolve) => events.addEventListener(name, resolve));
    await next("ready");
    await Promise.all([next("signed-out"), fetch("/auth/foyer/api/auth/logout", { method: "POST" })]);
    events.close();
    return (await fetch("/auth/foyer/api/session")).status;
  });
  expect(status).toBe(401);
});

test("lets a sibling's page write to the hub with a CSRF token, and not without", async ({
  page,
  demo,
  email,
}) => {
  const label = uniqueLabel();
  await registerSite(demo, label, [`${label}.foyer.localhost`], "self_join");
  await signIn(page, email, { landing: demo.site(label, "/plain") });
  await expectSignedIn(page, email);

  const refusal = await page.evaluate(async (hub) => {
    return (await fetch(`${hub}/api/sites/current/join`, { method: "POST", credentials: "include" })).json();
  }, demo.hub);
  expect(refusal.error.code).toBe("INVALID_CSRF_TOKEN");
  expect(await ownRole(page)).toBeUndefined();
  await page.evaluate(() => foyerApi.join());
  expect(await ownRole(page)).toBe("subscriber");
});

test("signs in, joins and returns through the hub's /join", async ({ page, demo, email }) => {
  const label = uniqueLabel();
  await registerSite(demo, label, [`${label}.foyer.localhost`], "self_join");
  const start = demo.site(label, "/forum?topic=1");
  await page.goto(joinUrl(start, { hubOrigin: demo.hub }));
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(heading(page)).toHaveText(`Join ${label}`);
  await expectAccessible(page, "join");
  await submit(page, "Join");
  await expect(page).toHaveURL(start);
  await expect(page.getByRole("definition").first()).toHaveText("subscriber");
});

test("offers no way to join a members-only site", async ({ page, demo, email }) => {
  const label = uniqueLabel();
  await registerSite(demo, label, [`${label}.foyer.localhost`], "members_only");
  await signIn(page, email);
  await page.goto(joinUrl(demo.site(label), { hubOrigin: demo.hub }));
  await expect(page.getByText("This site is for its members.")).toBeVisible();
  await expect(button(page, "Join")).toHaveCount(0);
  await expect(page.getByRole("main")).toContainText(email);
  await page.getByRole("link", { name: "Use another account" }).click();
  await submit(page, "Sign out");
  await expect(page).toHaveURL(/\/login\?return_to=.*join/);
});

test("reaches every route of the site API through the kit's client", async ({ page, demo, email }) => {
  const label = uniqueLabel();
  const api = await registerSite(demo, label, [`${label}.localhost`]);
  await signIn(page, email);

  await api.defineRole("booker", ["book_shows"]);
  expect((await api.roles()).roles).toContainEqual({
    name: "booker",
    capabilities: ["book_shows"],
    builtIn: false,
  });
  const { user } = await api.setMember(email, "author");
  await api.saveTeam("band", "The band");
  await api.setTeamMember("band", user.id, "booker");
  expect(await api.teams()).toEqual({ teams: [{ slug: "band", name: "The band" }] });
  expect((await api.member(email)).teams).toEqual([{ team: "band", role: "booker" }]);
  await api.changeMetadata(email, { site: { plan: "gold" } });
  expect((await api.metadata(user.id)).site).toEqual({ plan: "gold" });
  expect((await api.members({ limit: 1 })).members).toMatchObject([{ role: "author" }]);

  await api.removeTeamMember("band", email);
  expect((await api.team("band")).members).toEqual([]);
  await api.deleteTeam("band");
  await api.deleteRole("booker");
  await api.removeMember(email);
  await expect(api.member(email)).rejects.toMatchObject({ status: 404, code: "MEMBER_NOT_FOUND" });
  await api.rotateKey();
  await expect(api.site()).rejects.toMatchObject({ code: "INVALID_SITE_KEY" });
});

test("signs up, in and out with the mobile guide's client", async ({ demo, email }) => {
  const hub = `http://127.0.0.1:${demo.hubPort}`;
  const app = {
    hub,
    askForTerms: async () => true,
    askForCode: async () => "",
    askForPassword: async () => ({ login: "", password: "" }),
  };
  const googleToken = () => demo.idToken("google", { email, sub: email });
  await mobile.signIn(app, await googleToken());
  const tokens = (await mobile.refresh(hub, await mobile.signIn(app, await googleToken())))!;
  await mobile.signOut(hub, tokens);
  expect(await mobile.refresh(hub, tokens)).toBeUndefined();
});
