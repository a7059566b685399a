import { devices, type Page } from "@playwright/test";
import { expectAccessible, expectButtonsToFit } from "./support/accessibility";
import { expect, test } from "./support/fixtures";
import {
  acceptTerms,
  alert,
  button,
  chooseAccount,
  expectFieldError,
  expectSignedIn,
  field,
  googleButton,
  heading,
  link,
  openGooglePopup,
  pressGoogleButton,
  submit,
  termsBox,
  withReturnTo,
} from "./support/steps";

const DID_NOT_LOAD = /Google’s button did not load/;

test("drives GoogleLogin from Google's own script URL", async ({ page, demo, email, guard }) => {
  const googleScript = /^https:\/\/accounts\.google\.com\/gsi\/client\?/;
  const body = await (await fetch(`http://127.0.0.1:${demo.port}/gsi/client`)).text();
  const scripts: string[] = [];
  guard.intercepted.push(googleScript);
  page.on("request", (request) => request.url().includes("/gsi/client") && scripts.push(request.url()));
  await page.route("**/gsi/loader.js", (route) =>
    route.fulfill({ contentType: "text/javascript", body: "" }),
  );
  await page.route(googleScript, (route) => route.fulfill({ contentType: "text/javascript", body }));

  await page.goto(withReturnTo("/login", demo.site("studio")));
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expectSignedIn(page, email);
  expect(scripts).toEqual(["https://accounts.google.com/gsi/client?hl=en"]);
});

test("shows no One Tap by default, and stays usable after the popup is cancelled", async ({
  page,
  email,
}) => {
  await page.goto("/login");
  const popup = await openGooglePopup(page);
  await expect(page.locator("iframe")).toHaveCount(1);
  await Promise.all([popup.waitForEvent("close"), button(popup, "Cancel").click()]);
  await pressGoogleButton(page, email);
  await expect(page.getByText(`Google has confirmed that you are ${email}.`)).toBeVisible();
});

test("takes the terms and the role from /signup, and asks nothing more", async ({ page, demo, email }) => {
  await page.goto("/signup");
  await field(page, "Role").selectOption("seller");
  await termsBox(page).check();
  await pressGoogleButton(page, email);
  await expect(heading(page)).toHaveText("You are signed in");
  expect(await demo.user(email)).toMatchObject({ role: "seller", termsVersion: "1" });
});

test("keeps a role and a referral code on the way between /login and /signup", async ({ page, email }) => {
  await page.goto("/login?role=seller&referralCode=FRIEND");
  await link(page, "Create an account").click();
  await expect(field(page, "Role")).toHaveValue("seller");
  await link(page, "Sign in").click();
  await pressGoogleButton(page, email);
  await link(page, "Use another account").click();
  await expect(heading(page)).toHaveText("Sign in");
  expect(Object.fromEntries(new URL(page.url()).searchParams)).toEqual({
    role: "seller",
    referralCode: "FRIEND",
  });
});

test("makes no account until the terms are ticked", async ({ page, demo, email }) => {
  await page.goto("/login");
  await pressGoogleButton(page, email);
  await expect(page).toHaveURL(/terms_required/);
  await field(page, "Role").selectOption("buyer");
  await submit(page, "Create account");
  await expectFieldError(termsBox(page), /Accept the terms/);
  expect(await demo.user(email)).toBeUndefined();
  await acceptTerms(page);
  expect(await demo.user(email)).toMatchObject({ role: "buyer" });
});

test("explains a refusal, and lets the person choose another account", async ({ page, email }) => {
  await page.goto("/login");
  await button(await openGooglePopup(page), "unverified@example.org").click();
  await expect(alert(page)).toContainText("no verified email address");
  await pressGoogleButton(page, email);
  await expect(page).toHaveURL(/terms_required/);
});

test("redraws the button when a phone is turned", async ({ page }) => {
  const drawn: string[] = [];
  page.on("request", (request) => request.url().includes("/gsi/button") && drawn.push(request.url()));
  await page.setViewportSize({ width: 667, height: 375 });
  await page.goto("/login");
  await expectButtonsToFit(page);
  await page.setViewportSize({ width: 375, height: 667 });
  await expectButtonsToFit(page);
  await expect(heading(await openGooglePopup(page))).toHaveText("Choose an account");
  expect(drawn).toHaveLength(2);
});

test.describe("on an iPhone", () => {
  const { userAgent, viewport } = devices["iPhone 15"];
  test.use({ userAgent, viewport });

  async function leaveForGoogle(page: Page) {
    await expectButtonsToFit(page);
    await googleButton(page).click();
    await expect(page).toHaveURL(/ux_mode=redirect/);
  }

  test("uses redirect mode, with the terms and the role from /signup", async ({ page, demo, email }) => {
    const start = demo.site("shop", "/sell?step=2#top");
    await page.goto(withReturnTo("/signup", start));
    await expectButtonsToFit(page);
    await field(page, "Role").selectOption("seller");
    await termsBox(page).check();
    await leaveForGoogle(page);
    await chooseAccount(page, email);
    await expect(page).toHaveURL(start);
    await expectSignedIn(page, email);
    expect(await demo.user(email)).toMatchObject({ role: "seller", termsVersion: "1" });
  });

  test("refuses a g_csrf_token that differs from its cookie", async ({ page, context, demo, email }) => {
    await page.goto(withReturnTo("/login", demo.site("shop")));
    await leaveForGoogle(page);
    const cookie = (await context.cookies()).find(({ name }) => name === "g_csrf_token")!;
    await context.addCookies([{ ...cookie, value: "another" }]);
    await chooseAccount(page, email);
    await expect(page).toHaveURL(withReturnTo("/login?error=invalid_state", demo.site("shop")));
    await expect(alert(page)).toContainText("This sign-in has expired or began in another browser");
  });

  test("offers the code flow when g_csrf_token is gone", async ({ page, context, demo, email }) => {
    await page.goto(withReturnTo("/login", demo.site("shop")));
    await leaveForGoogle(page);
    await context.clearCookies({ name: "g_csrf_token" });
    await chooseAccount(page, email);
    await expect(googleButton(page)).toBeVisible();
    await expectAccessible(page, "login-csrf-token-gone");
    await link(page, "Continue with Google").click();
    await chooseAccount(page, email);
    await acceptTerms(page);
    await expect(page).toHaveURL(demo.site("shop"));
  });
});

test("tells someone in Instagram's browser to use their own", async ({ otherBrowser, demo }) => {
  const { userAgent, viewport } = devices["iPhone 15"];
  const page = await otherBrowser({ userAgent: `${userAgent} Instagram 389.0.0.29.87`, viewport });
  await page.goto(withReturnTo(`${demo.hub}/auth/google/start`, demo.site("shop")));
  await expect(page.getByRole("note")).toContainText("your phone’s own browser");
  await expect(page.getByRole("note")).toContainText(withReturnTo(`${demo.hub}/login`, demo.site("shop")));
  await expectAccessible(page, "login-in-app");
});

test("shows Apple's artwork as high as its button", async ({ page }) => {
  await page.goto("/login");
  const apple = link(page, "Continue with Apple");
  expect((await apple.locator("img").boundingBox())!.height).toBe((await apple.boundingBox())!.height);
});

test.describe("when the button fails", () => {
  test("says that the script is blocked, and recovers on a retry", async ({ page, email }) => {
    await page.route("**/gsi/client*", (route) => route.abort(), { times: 1 });
    await page.goto("/login");
    await expect(alert(page)).toHaveText(DID_NOT_LOAD);
    await button(page, "Try again").click();
    await pressGoogleButton(page, email);
    await expect(page).toHaveURL(/terms_required/);
  });

  test("notices an origin that Google does not know, and falls back to the code flow", async ({
    page,
    demo,
    email,
  }) => {
    await page.route("**/gsi/button?*", (route) => {
      const url = new URL(route.request().url());
      url.searchParams.set("origin", "http://unregistered.localhost");
      return route.continue({ url: url.href });
    });
    const start = demo.site("studio", "/compose?draft=42");
    const refusal = page.waitForResponse(/\/gsi\/button/);
    await page.goto(withReturnTo("/login", start));
    expect((await refusal).status()).toBe(403);
    await expect(alert(page)).toHaveText(DID_NOT_LOAD);
    await button(page, "Sign in with Google").click({ trial: true });
    await expectAccessible(page, "login-unknown-origin");
    await link(page, "Continue with Google").click();
    await chooseAccount(page, email);
    await acceptTerms(page);
    await expect(page).toHaveURL(start);
    await expectSignedIn(page, email);
  });

  test("says that the hub did not answer, and recovers on a retry", async ({ page }) => {
    await page.route("**/api/auth/nonce", (route) => route.abort(), { times: 1 });
    await page.goto("/login");
    await expect(alert(page)).toContainText("The sign-in service did not answer");
    await button(page, "Try again").click();
    await expect(googleButton(page)).toBeVisible();
    await expect(alert(page)).toHaveCount(0);
  });
});
