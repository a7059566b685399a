import { expectAccessible, NARROWEST } from "./support/accessibility";
import { enterCode, scanQrCode } from "./support/authenticator";
import { expect, test } from "./support/fixtures";
import {
  acceptTerms,
  ageSessions,
  alert,
  button,
  chooseAccount,
  expectSignedOut,
  field,
  heading,
  link,
  PASSWORD,
  pressGoogleButton,
  section,
  signIn,
  submit,
  termsBox,
  withReturnTo,
} from "./support/steps";

test.use(NARROWEST);

test("the pages that anyone can open pass axe and fit 320 px", async ({ page, demo }) => {
  const pages = {
    home: "/",
    login: withReturnTo("/login", demo.site("studio")),
    "login-error": "/login?error=account_inactive",
    signup: "/signup",
    "forgot-password": "/forgot-password",
    resend: "/verify-email?error=invalid_link",
    "not-found": "/nothing-here",
    "sibling-login": `http://shop.foyer.localhost:${demo.hubPort}/login`,
    outside: `http://elsewhere.localhost:${demo.hubPort}/`,
    "login-german": "/login?lang=de",
    "signup-german": "/signup?lang=de",
  };
  for (const [name, url] of Object.entries(pages)) {
    await page.goto(url);
    await expectAccessible(page, name);
  }
});

test("the demo's own pages pass axe and fit 320 px", async ({ page, demo }) => {
  const pages = {
    site: demo.site("studio"),
    simulator: demo.simulator,
    chooser: "/auth/apple/start",
    inbox: `${demo.inbox}/?to=nobody`,
  };
  for (const [name, url] of Object.entries(pages)) {
    await page.goto(url);
    await expectAccessible(page, name);
  }
  await page.goto(demo.site("studio", "/plain"));
  await expectSignedOut(page);
  await expectAccessible(page, "site-plain");
});

test("each state of a provider sign-in passes axe and fits 320 px", async ({ page, demo, email }) => {
  await page.route("**/gsi/client*", (route) => route.abort(), { times: 1 });
  await page.goto("/login");
  await expect(button(page, "Try again")).toBeVisible();
  await expectAccessible(page, "login-google-blocked");
  await link(page, "Continue with Google").click();
  await chooseAccount(page, email);
  await expect(termsBox(page)).toBeVisible();
  await expectAccessible(page, "terms-gate");
  await acceptTerms(page);
  await expectAccessible(page, "home-signed-in");
  await page.goto("/login?error=redirect_loop");
  await expectAccessible(page, "redirect-loop");
  await page.goto(`http://shop.foyer.localhost:${demo.hubPort}/login`);
  await expectAccessible(page, "sibling-signed-in");
  await page.goto("/logout");
  await expectAccessible(page, "logout");
  await submit(page, "Sign out");

  await demo.sql(`UPDATE "User" SET "emailVerified" = false WHERE email = $1`, [email]);
  await link(page, "Continue with Apple").click();
  await chooseAccount(page, email);
  await expect(heading(page)).toHaveText("Confirm it’s you");
  await expectAccessible(page, "link-gate");
});

test("each state of the password flows passes axe and fits 320 px", async ({
  page,
  context,
  demo,
  email,
}) => {
  await page.goto("/signup");
  await field(page, "Email").fill(email);
  await field(page, "Password").fill("short");
  await termsBox(page).check();
  await submit(page, "Create account");
  await expectAccessible(page, "signup-field-error");
  await field(page, "Password").fill(PASSWORD);
  await submit(page, "Create account");
  await expectAccessible(page, "check-your-email");

  const mail = await demo.waitForMail(email, /^Confirm/);
  await page.goto("about:blank");
  await page.setContent(mail.html);
  await expectAccessible(page, "mail");
  await context.clearCookies();
  await page.goto(mail.link.href);
  await expectAccessible(page, "confirm-elsewhere");

  await demo.api("/api/auth/password/forgot", { email });
  await page.goto((await demo.waitForMail(email, /^Reset/)).link.href);
  await expectAccessible(page, "reset-password");
  await field(page, "New password").fill("x".repeat(70_000));
  await submit(page, "Save password");
  await expect(alert(page)).toContainText("too large");
  await expectAccessible(page, "error-page");
});

test("each state of the account page passes axe and fits 320 px", async ({ page, demo, email }) => {
  await signIn(page, email);
  await expectAccessible(page, "account");
  await submit(page, "Set up two-factor");
  await expectAccessible(page, "two-factor-set-up");
  await enterCode(page, (await scanQrCode(page))(), "Turn on");
  await expectAccessible(page, "recovery-codes");
  await submit(page, "I have saved them");
  await field(page, "Name").fill("W".repeat(200));
  await field(page, "Language").selectOption("Deutsch");
  await submit(page, "Save");
  await expectAccessible(page, "account-german");

  await link(page, "English").click();
  await ageSessions(page, demo, email);
  await expectAccessible(page, "account-not-recent");
  await link(section(page, "Password"), "Confirm it’s you to continue").click();
  await expect(heading(page)).toHaveText("Confirm it’s you");
  await expectAccessible(page, "confirm-it-is-you");
  await pressGoogleButton(page, email);
  await expect(heading(page)).toHaveText("Enter your code");
  await expectAccessible(page, "two-factor-gate");
});
