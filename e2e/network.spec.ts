import { expect, test } from "./support/fixtures";
import {
  acceptTerms,
  button,
  expectSignedIn,
  expectSignedOut,
  heading,
  link,
  openGooglePopup,
  pressGoogleButton,
  signIn,
  submit,
  withReturnTo,
} from "./support/steps";

test("signs in on one sibling, is known on all, and signs out of all, a copied cookie included", async ({
  page,
  demo,
  otherBrowser,
}) => {
  await demo.sql(`DELETE FROM "User" WHERE email = 'ada@gmail.com'`);
  const start = demo.site("studio", "/compose?draft=42");
  const signInAsAda = async () => {
    await page.goto(start);
    await link(page, "Continue with Google").click();
    await expect(page).toHaveURL((url) => url.origin === demo.hub && url.pathname === "/login");
    await expect(page.getByText("You will return to studio.foyer.localhost")).toBeVisible();
    await button(await openGooglePopup(page), "ada@gmail.com").click();
  };

  await signInAsAda();
  await acceptTerms(page);
  await expect(page).toHaveURL(start);
  await expectSignedIn(page, "ada@gmail.com");
  for (const name of ["shop", "never-heard-of"]) {
    await page.goto(demo.site(name));
    await expectSignedIn(page, "ada@gmail.com");
  }

  const copy = await otherBrowser();
  await copy.context().addCookies(await page.context().cookies());
  await copy.goto(demo.site("shop"));
  await expectSignedIn(copy, "ada@gmail.com");

  await submit(page, "Sign out");
  await expect(page).toHaveURL(demo.site("never-heard-of"));
  await expectSignedOut(page);
  for (const browser of [page, copy]) {
    await browser.goto(start);
    await expectSignedOut(browser);
    await browser.goto("/account");
    await expect(heading(browser)).toHaveText("Sign in");
  }

  await test.step("the terms are asked for only once", async () => {
    await signInAsAda();
    await expect(page).toHaveURL(start);
    await expectSignedIn(page, "ada@gmail.com");
  });
});

test("returns to the exact URL, with its query and fragment", async ({ page, demo, email }) => {
  const start = demo.site("studio", "/a%20b/%C3%BC?x=1&y=%26%3D%2525&z=a+b#part/2?q=%23");
  await page.goto(start);
  await link(page, "Continue with Google").click();
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  expect(page.url()).toBe(start);
  await expectSignedIn(page, email);
});

test("sends a visitor of a members' page through the hub and back", async ({ page, demo, email }) => {
  const members = demo.site("shop", "/members?tab=orders");
  await page.goto(members);
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(members);
  await expect(heading(page)).toHaveText("Shop members");
});

test("lands on the hub when the return URL is outside the network", async ({ page, demo, email }) => {
  await page.goto(withReturnTo("/login", `${demo.inbox}/`));
  await expect(page.getByText("You will return to")).toHaveCount(0);
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL("/");
  await expect(heading(page)).toHaveText("You are signed in");
});

test("asks before signing out when a link leads to /logout", async ({ page, demo, email }) => {
  const shop = demo.site("shop", "/cart");
  await signIn(page, email, { landing: shop });
  await page.goto(withReturnTo("/logout", shop));
  await link(page, "Stay signed in").click();
  await expectSignedIn(page, email);

  await page.goto(withReturnTo("/logout", shop));
  await submit(page, "Sign out");
  await expect(page).toHaveURL(shop);
  await expectSignedOut(page);
});

test("gives a page with no build step its buttons through the hub's script", async ({
  page,
  demo,
  email,
}) => {
  const plain = demo.site("shop", "/plain?a=1#b");
  await page.goto(plain);
  await expect(link(page, "Continue with Apple")).toBeVisible();
  await link(page, "Continue with Google").click();
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(plain);
  await expectSignedIn(page, email);

  await submit(page, "Sign out");
  await expect(page).toHaveURL(plain);
  await expectSignedOut(page);
});

test("links from a sibling's /login to the hub, and loads nothing from Google", async ({
  page,
  demo,
  email,
}) => {
  const sibling = `http://anything.foyer.localhost:${demo.hubPort}/login?from=menu`;
  const hosts = new Set<string>();
  page.on("request", (request) => hosts.add(new URL(request.url()).hostname));
  const response = await page.goto(sibling, { waitUntil: "networkidle" });
  expect([...hosts]).toEqual(["anything.foyer.localhost"]);
  expect(response!.headers()["content-security-policy"]).not.toContain("google");

  await link(page, "Continue with Google").click();
  await expect(page).toHaveURL(withReturnTo("/login", sibling));
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(sibling);
  await expect(page.getByText(`You are signed in as ${email}.`)).toBeVisible();

  await submit(page, "Sign out");
  await expect(page).toHaveURL(sibling);
  await expectSignedOut(page);
});

test("tells a host outside the network that it is", async ({ page, demo }) => {
  const response = await page.goto(`http://notfoyer.localhost:${demo.hubPort}/login`);
  expect(response!.status()).toBe(404);
  await expect(heading(page)).toHaveText("This address is not part of the network");
  await expect(page.getByText("notfoyer.localhost is not one of the sites")).toBeVisible();
  await link(page, "Go to id.foyer.localhost").click();
  await expect(page).toHaveURL("/login");
});
