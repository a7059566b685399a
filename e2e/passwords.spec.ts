import type { Page } from "@playwright/test";
import { expect, test } from "./support/fixtures";
import {
  alert,
  button,
  createPasswordAccount,
  expectFieldError,
  expectSignedIn,
  field,
  followMail,
  heading,
  link,
  PASSWORD,
  section,
  signInWithPassword,
  submit,
  termsBox,
  withReturnTo,
} from "./support/steps";

const CONFIRM = /^Confirm your email/;
const NEW_PASSWORD = "Grüße aus 東京 im Mai";
const usernameFor = (email: string) => email.split("@")[0]!;

async function signUp(page: Page, email: string, returnTo: string) {
  await page.goto(withReturnTo("/signup", returnTo));
  await termsBox(page).check();
  await field(page, "Email").fill(email);
  await field(page, "Username (optional)").fill(usernameFor(email));
  await field(page, "Password").fill(PASSWORD);
  await submit(page, "Create account");
  await expect(heading(page)).toHaveText("Check your email");
}

async function askForReset(page: Page, email: string, returnTo: string) {
  await page.goto(withReturnTo("/login", returnTo));
  await link(page, "Forgot password?").click();
  await field(page, "Email").fill(email);
  await submit(page, "Send link");
  await expect(heading(page)).toHaveText("Check your email");
}

async function choosePassword(page: Page, password: string) {
  await field(page, "New password").fill(password);
  await submit(page, "Save password");
}

for (const javaScriptEnabled of [true, false]) {
  test.describe(javaScriptEnabled ? "with JavaScript" : "without JavaScript", () => {
    test.use({ javaScriptEnabled });

    test("signs up, resends the link, confirms, and signs in by username", async ({ page, demo, email }) => {
      const start = demo.site("shop", "/cart?a=1&b=2#pay");
      await signUp(page, email, start);
      await expect(field(page, "Email")).toHaveValue(email);
      await submit(page, "Send the link again");
      await followMail(page, demo, email, CONFIRM, 2);
      await expect(field(page, "Password")).toHaveCount(0);
      await submit(page, "Confirm and continue");
      await expect(page).toHaveURL(start);
      await expectSignedIn(page, email);
      await demo.waitForMail(email, /^Welcome/);

      await submit(page, "Sign out");
      await page.goto(withReturnTo("/login", start));
      await signInWithPassword(page, usernameFor(email));
      await expectSignedIn(page, email);
    });

    test("confirms in another browser, which takes the password again", async ({
      page,
      demo,
      email,
      otherBrowser,
    }) => {
      const start = demo.site("shop", "/cart?a=1");
      await signUp(page, email, start);
      const phone = await otherBrowser({ javaScriptEnabled });
      await followMail(phone, demo, email, CONFIRM);
      await field(phone, "Password").fill("some other password");
      await submit(phone, "Confirm and continue");
      await expectFieldError(field(phone, "Password"), /not the password chosen at sign-up/);
      await field(phone, "Password").fill(PASSWORD);
      await submit(phone, "Confirm and continue");
      await expect(phone).toHaveURL(start);
      await expectSignedIn(phone, email);
    });

    test("shows errors beside their fields and keeps what was typed", async ({ page, email }) => {
      await page.goto("/signup");
      await field(page, "Role").selectOption("seller");
      await field(page, "Email").fill(email);
      const tries = [
        {
          username: "no spaces",
          password: PASSWORD,
          at: field(page, "Username (optional)"),
          error: /Use 3 to 40/,
        },
        { username: usernameFor(email), password: "short", at: field(page, "Password"), error: /too short/ },
        {
          username: usernameFor(email),
          password: "password123",
          at: field(page, "Password"),
          error: /too common/,
        },
        { username: usernameFor(email), password: PASSWORD, at: termsBox(page), error: /Accept the terms/ },
      ];
      for (const { username, password, at, error } of tries) {
        await field(page, "Username (optional)").fill(username);
        await field(page, "Password").fill(password);
        await submit(page, "Create account");
        await expectFieldError(at, error);
        await expect(at).toBeFocused();
        await expect(field(page, "Role")).toHaveValue("seller");
        await expect(field(page, "Email")).toHaveValue(email);
        await expect(field(page, "Username (optional)")).toHaveValue(username);
        await expect(field(page, "Password")).toHaveValue("");
      }
    });

    test("keeps the session past the browser's end only with remember me", async ({
      page,
      context,
      demo,
      email,
    }) => {
      await createPasswordAccount(demo, email);
      const expiries = async () =>
        (await context.cookies())
          .filter(({ name }) => /foyer-(session|hub)$/.test(name))
          .map(({ expires }) => expires > 0);
      await page.goto("/login");
      await signInWithPassword(page, ` ${email.toUpperCase()} `);
      expect(await expiries()).toEqual([false, false]);

      await submit(page, "Sign out");
      await field(page, "Remember me").check();
      await signInWithPassword(page, email, "not the password");
      await expect(alert(page)).toHaveText("The email, username or password is wrong.");
      await expect(field(page, "Email or username")).toHaveValue(email);
      await signInWithPassword(page, email);
      expect(await expiries()).toEqual([true, true]);
    });

    test("resets a password by a link that works once", async ({ page, demo, email }) => {
      const start = demo.site("studio", "/compose?draft=42");
      await createPasswordAccount(demo, email);
      await askForReset(page, email, start);
      await followMail(page, demo, email, /^Reset your password/);
      const resetPage = page.url();
      await choosePassword(page, "short");
      await expectFieldError(field(page, "New password"), /too short/);
      await choosePassword(page, NEW_PASSWORD);
      await expect(page).toHaveURL(start);
      await submit(page, "Sign out");

      await page.goto(resetPage);
      await expect(alert(page)).toContainText("This link has expired or has been used");
      await link(page, "Back to sign-in").click();
      await signInWithPassword(page, email, NEW_PASSWORD);
      await expect(heading(page)).toHaveText("You are signed in");
    });

    test("adds a password to an account that has only Google", async ({ page, demo, email }) => {
      await demo.api("/api/auth/google/signup", {
        googleToken: await demo.idToken("google", { email }),
        terms: true,
      });
      await askForReset(page, email, "/account");
      await followMail(page, demo, email, /^Add a password/);
      await choosePassword(page, NEW_PASSWORD);
      await expect(button(page, "Change password")).toBeVisible();
      await expect(section(page, "Linked providers")).toContainText(`Google · ${email}`);
    });
  });
}

test("offers a new link to someone who signs in before confirming", async ({ page, demo, email }) => {
  await signUp(page, email, demo.site("shop"));
  await link(page, "Back to sign-in").click();
  await signInWithPassword(page, email);
  await expect(alert(page)).toContainText("This account is not active yet");
  await link(page, "Send the link again").click();
  await field(page, "Email").fill(email);
  await submit(page, "Send the link again");
  await demo.waitForMail(email, CONFIRM, 2);
});

test("shows the same screen for an address that has an account, and tells only its owner", async ({
  page,
  demo,
  email,
}) => {
  await createPasswordAccount(demo, email);
  await signUp(page, email, demo.site("shop"));
  await followMail(page, demo, email, /^You already have an account/);
  await expect(page).toHaveURL(withReturnTo("/login", demo.site("shop")));
});
