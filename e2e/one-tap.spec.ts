import type { Page } from "@playwright/test";
import { expect, test } from "./support/fixtures";
import { links } from "./support/sites";
import {
  acceptTerms,
  expectSignedIn,
  googleButton,
  heading,
  link,
  pressGoogleButton,
  section,
  signIn,
  submit,
} from "./support/steps";

test.use({
  settings: { GOOGLE_ONE_TAP: "true", GOOGLE_ONE_TAP_AUTO_SELECT: "true", GOOGLE_OAUTH_CLIENT_SECRET: "" },
});

const PROMPT = "iframe[title='Sign in with Google Dialog']";
const promptButton = (page: Page) => page.frameLocator(PROMPT).getByRole("button", { name: /^Continue as/ });

test("signs in with One Tap, by itself the next time, but not after a sign-out", async ({
  page,
  context,
  demo,
}) => {
  const members = demo.site("shop", "/members");
  await page.goto(members);
  await promptButton(page).click();
  await acceptTerms(page);
  await expectSignedIn(page, "ada@gmail.com");

  await context.clearCookies({ name: /foyer-(session|hub)$/ });
  await page.goto(members);
  await expectSignedIn(page, "ada@gmail.com");

  await submit(page, "Sign out");
  await expect(promptButton(page)).toBeVisible();
  await expect(heading(page)).toHaveText("Sign in");
  await promptButton(page).click();
  await expectSignedIn(page, "ada@gmail.com");
});

test("does not sign in by itself after a sign-out on a mapped site", async ({ page, demo }) => {
  await demo.sql(`DELETE FROM "User" WHERE email = 'ada@gmail.com'`);
  await page.goto(links(demo, "/members"));
  await promptButton(page).click();
  await acceptTerms(page);
  await expectSignedIn(page, "ada@gmail.com");

  await submit(page, "Sign out");
  await promptButton(page).click();
  await expectSignedIn(page, "ada@gmail.com");
});

test("keeps One Tap off /signup, where there is something to choose first", async ({ page }) => {
  await page.goto("/signup");
  await expect(googleButton(page)).toBeVisible();
  await expect(page.locator(PROMPT)).toHaveCount(0);
});

test.describe("with a client ID and no secret", () => {
  test("says that Google needs JavaScript", async ({ otherBrowser }) => {
    const page = await otherBrowser({ javaScriptEnabled: false });
    await page.goto("/login");
    await expect(page.locator("noscript p")).toBeVisible();
    await expect(page.locator("noscript p")).toHaveText("Google sign-in needs JavaScript here.");
    await expect(link(page, "Continue with Google")).toHaveCount(0);
  });

  test("links Google to an account through the button", async ({ page, email }) => {
    await signIn(page, email, { provider: "apple" });
    await pressGoogleButton(page, `other-${email}`);
    await expect(section(page, "Linked providers")).toContainText(`Google · other-${email}`);
    await expect(section(page, "Email")).toContainText(`Your address is ${email}.`);
  });
});
