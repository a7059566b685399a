import { expectAccessible, NARROWEST } from "./support/accessibility";
import { expect, test } from "./support/fixtures";
import { links, onHost, recordNavigations, withCookiesBlocked } from "./support/sites";
import {
  acceptTerms,
  alert,
  chooseAccount,
  expectSignedIn,
  expectSignedOut,
  heading,
  link,
  pressGoogleButton,
  signIn,
  submit,
} from "./support/steps";

test.use(NARROWEST);

test("returns a sign-in that began on the mapped site to the exact URL and host", async ({
  page,
  demo,
  email,
}) => {
  const start = onHost(demo, "www.links.localhost", "/a%20b/%C3%BC?x=1&y=%26%3D%2525&z=a+b#part/2?q=%23");
  await page.goto(start);
  await link(page, "Continue with Google").click();
  await expect(page.getByText("You will return to www.links.localhost")).toBeVisible();
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  expect(page.url()).toBe(start);
  await expectSignedIn(page, email);
  await expect(page.getByRole("definition")).toHaveText(["subscriber", "read", "none"]);
  await expectAccessible(page, "mapped-signed-in");

  const cookies = await page.context().cookies();
  expect(cookies.filter(({ name }) => name === "__Host-foyer-site")).toMatchObject([
    { domain: "www.links.localhost", httpOnly: true, secure: true, sameSite: "Lax" },
  ]);
});

test("goes straight to Apple from the mapped site's button", async ({ page, demo, email }) => {
  await page.goto(links(demo, "/bio"));
  await link(page, "Continue with Apple").click();
  await chooseAccount(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(links(demo, "/bio"));
  await expectSignedIn(page, email);
});

test("opens the members' page with no click for someone signed in at the hub", async ({
  page,
  demo,
  email,
}) => {
  await signIn(page, email);
  await page.goto(links(demo, "/members?tab=1#top"));
  await expect(page).toHaveURL(links(demo, "/members?tab=1#top"));
  await expect(heading(page)).toHaveText("Links members");
});

test("checks a signed-out visitor once, and the button then brings them straight back", async ({
  page,
  demo,
  email,
}) => {
  const navigations = recordNavigations(page);
  for (const path of ["/bio?a=1#b", "/other"]) {
    await page.goto(links(demo, path));
    await expect(page).toHaveURL(links(demo, path));
    await expectSignedOut(page);
  }
  expect(navigations.filter(({ origin }) => origin === demo.hub)).toHaveLength(1);

  await signIn(page, email, { landing: links(demo, "/bio") });
  await link(page, "Continue with Google").click();
  await expectSignedIn(page, email);
  await expect(page).toHaveURL(links(demo, "/bio"));
});

test("shows a public page with all cookies blocked, without a trip to the hub", async ({ demo, guard }) => {
  await withCookiesBlocked("all", { demo, guard }, async (page) => {
    const navigations = recordNavigations(page);
    await page.goto(links(demo, "/bio?a=b+c#d"));
    await expectSignedOut(page);
    await expect(page).toHaveURL(links(demo, "/bio?a=b+c&foyer_checked=1#d"));
    expect(navigations.map(({ pathname }) => pathname)).toEqual(["/bio", "/auth/foyer/check", "/bio"]);
  });
});

for (const place of ["hub", "sibling"]) {
  test(`ends the mapped site's session with a sign-out at a ${place}`, async ({ page, demo, email }) => {
    await signIn(page, email, { landing: links(demo) });
    await expectSignedIn(page, email);
    await page.goto(place === "hub" ? "/logout" : demo.site("shop"));
    await submit(page, "Sign out");
    await page.goto(links(demo));
    await expectSignedOut(page);
  });
}

test("asks before signing out when a link leads to the mapped site's logout", async ({
  page,
  demo,
  email,
}) => {
  await signIn(page, email, { landing: links(demo) });
  await page.goto(links(demo, "/auth/foyer/logout?return_to=/bio"));
  await expectAccessible(page, "mapped-logout");
  await submit(page, "Sign out");
  await expect(page).toHaveURL(links(demo, "/bio"));
  await page.goto(demo.site("shop"));
  await expectSignedOut(page);
});

test("shows an unregistered host's public page, and names the cause at its sign-in", async ({
  page,
  demo,
}) => {
  await page.goto(onHost(demo, "unregistered.localhost"));
  await link(page, "Continue with Google").click();
  await expect(alert(page)).toContainText("not registered with this network");
});

test("starts no handoff for a page's 150 images, and signs in twelve tabs that start together", async ({
  page,
  context,
  demo,
  email,
}) => {
  test.slow();
  const handoffCookies = async () => (await context.cookies()).filter(({ name }) => name.includes("handoff"));
  await page.goto(links(demo, "/plain"));
  const statuses = await page.evaluate(async () => {
    const load = (index: number) => fetch(`/auth/foyer/start?return_to=/${index}.png`, { mode: "no-cors" });
    return (await Promise.all(Array.from({ length: 150 }, (_, index) => load(index)))).map(
      ({ status }) => status,
    );
  });
  expect([new Set(statuses), await handoffCookies()]).toEqual([new Set([401]), []]);

  await signIn(page, email);
  const tabs = await Promise.all(Array.from({ length: 12 }, () => context.newPage()));
  await Promise.all(tabs.map((tab, index) => tab.goto(links(demo, `/members?tab=${index}`))));
  expect(tabs.map((tab) => tab.url())).toEqual(tabs.map((_, index) => links(demo, `/members?tab=${index}`)));
  expect((await handoffCookies()).length).toBeLessThanOrEqual(10);
});

test("names the missing cookie when a callback is opened in another browser", async ({
  page,
  demo,
  email,
  otherBrowser,
}) => {
  await signIn(page, email);
  const navigations = recordNavigations(page);
  await page.goto(links(demo, "/members"));
  const other = await otherBrowser({ locale: "de-AT", ...NARROWEST });
  await other.goto(navigations.find(({ pathname }) => pathname.endsWith("/callback"))!.href);
  await expect(other.getByText("Erlaube Cookies")).toBeVisible();
  await expectAccessible(other, "mapped-problem");
});

test("gives a plain page on the mapped site its buttons through the hub's script", async ({
  page,
  demo,
  email,
}) => {
  const plain = links(demo, "/plain?a=1#b");
  await page.goto(plain);
  await link(page, "Continue with Google").click();
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(plain);
  await expectSignedIn(page, email);
  await submit(page, "Sign out");
  await expectSignedOut(page);
  await expect(page).toHaveURL(plain);
});

test("signs in and out on the hub's own /login at a mapped host", async ({ page, demo, email }) => {
  const login = `http://links.localhost:${demo.hubPort}/login?from=menu`;
  const sessionStatus = () => page.evaluate(async () => (await fetch("/auth/foyer/api/session")).status);
  await page.goto(login);
  await link(page, "Continue with Google").click();
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(login);
  await expect(page.getByText(`You are signed in as ${email}.`)).toBeVisible();
  expect(await sessionStatus()).toBe(200);

  await submit(page, "Sign out");
  await expect(page).toHaveURL(login);
  await expectSignedOut(page);
  expect(await sessionStatus()).toBe(401);
  await page.goto("/account");
  await expect(heading(page)).toHaveText("Sign in");
});
