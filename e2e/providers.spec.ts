import type { Page } from "@playwright/test";
import { expectButtonsToFit } from "./support/accessibility";
import type { Demo } from "./support/demo";
import { expect, test, uniqueEmail } from "./support/fixtures";
import {
  acceptTerms,
  alert,
  button,
  chooseAccount,
  createPasswordAccount,
  expectSignedIn,
  field,
  followMail,
  googleButton,
  heading,
  link,
  openGooglePopup,
  PASSWORD,
  pressGoogleButton,
  section,
  signIn,
  signInWithPassword,
  submit,
  termsBox,
  withReturnTo,
} from "./support/steps";

test("signs up with Apple from a sibling, through its cross-site POST", async ({ page, demo, email }) => {
  const start = demo.site("studio", "/compose?draft=42#end");
  await page.goto(start);
  await link(page, "Continue with Apple").click();
  await chooseAccount(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(start);
  await expectSignedIn(page, email);
  expect(await demo.user(email)).toMatchObject({ name: "Test Person", emailVerified: true });
});

test("takes the terms and the role from /signup to Apple", async ({ page, demo, email }) => {
  await page.goto("/signup");
  await expectButtonsToFit(page);
  await field(page, "Role").selectOption("buyer");
  await termsBox(page).check();
  await link(page, "Continue with Apple").click();
  await chooseAccount(page, email);
  await expect(heading(page)).toHaveText("You are signed in");
  expect(await demo.user(email)).toMatchObject({ role: "buyer", termsVersion: "1" });
});

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  for (const provider of ["Google", "Apple"]) {
    test(`signs up with ${provider} by redirect`, async ({ page, demo, email }) => {
      const start = demo.site("studio", "/compose?draft=42");
      await page.goto(withReturnTo("/login", start));
      await link(page, `Continue with ${provider}`).click();
      await chooseAccount(page, email);
      if (provider === "Apple") await button(page, "Continue").click();
      await acceptTerms(page);
      await expect(page).toHaveURL(start);
      await expectSignedIn(page, email);
    });
  }
});

for (const provider of ["google", "apple"]) {
  test(`keeps the return URL when ${provider} is cancelled`, async ({ page, demo }) => {
    const start = demo.site("shop", "/cart?a=1&b=2");
    await page.goto(withReturnTo(`/auth/${provider}/start`, start));
    await button(page, "Cancel").click();
    await expect(page).toHaveURL(withReturnTo("/login?error=access_denied", start));
    await expect(alert(page)).toContainText("The sign-in was cancelled");
  });
}

for (const path of ["/login", "/signup"]) {
  test(`shows both providers at one size on ${path}, and neither sends the password form`, async ({
    page,
    email,
  }) => {
    const posted: string[] = [];
    page.on("request", (request) => request.url().includes("/forms/") && posted.push(request.url()));
    await page.goto(path);
    await expectButtonsToFit(page);
    const google = (await googleButton(page).boundingBox())!;
    const apple = (await link(page, "Continue with Apple").boundingBox())!;
    expect([apple.x, apple.width, apple.height]).toEqual([google.x, google.width, google.height]);
    if (path === "/signup") expect((await termsBox(page).boundingBox())!.y).toBeLessThan(google.y);

    await page.getByLabel(/^Email/).fill(email);
    await field(page, "Password").fill(PASSWORD);
    await (await openGooglePopup(page)).close();
    await link(page, "Continue with Apple").click();
    await expect(heading(page)).toHaveText("Choose an account");
    expect(posted).toEqual([]);
  });
}

test.describe("an account whose address was never verified", () => {
  async function reachLinkGate(page: Page, demo: Demo, email: string) {
    await createPasswordAccount(demo, email);
    await demo.sql(`UPDATE "User" SET "emailVerified" = false WHERE email = $1`, [email]);
    await page.goto(withReturnTo("/login", demo.site("shop", "/cart?a=1")));
    await pressGoogleButton(page, email);
    await expect(page.getByText(`There is already an account for ${email}.`)).toBeVisible();
  }

  async function expectLinked(page: Page, demo: Demo, email: string) {
    await expect(page).toHaveURL(demo.site("shop", "/cart?a=1"));
    await expectSignedIn(page, email);
    await page.goto("/account");
    await expect(section(page, "Linked providers")).toContainText(`Google · ${email}`);
  }

  test("links Google once its password is given", async ({ page, demo, email }) => {
    await reachLinkGate(page, demo, email);
    await expect(field(page, "Email or username")).toHaveValue(email);
    await signInWithPassword(page, email, "not the password");
    await expect(heading(page)).toHaveText("Confirm it’s you");
    await signInWithPassword(page, email);
    await expectLinked(page, demo, email);
  });

  test("links Google by a mailed link, in that browser only", async ({ page, demo, email, otherBrowser }) => {
    await reachLinkGate(page, demo, email);
    await submit(page, "Email me a link");
    await expect(page.getByRole("status")).toContainText("Open it in this browser");

    const elsewhere = await otherBrowser();
    await elsewhere.goto((await demo.waitForMail(email, /^Link Google/)).link.href);
    await submit(elsewhere, "Confirm and continue");
    await expect(alert(elsewhere)).toContainText("in the browser in which you began");

    await followMail(page, demo, email, /^Link Google/);
    await submit(page, "Confirm and continue");
    await expectLinked(page, demo, email);
  });
});

test("raises the referral count on an open account page", async ({ page, email, otherBrowser }) => {
  await signIn(page, email);
  const invitation = section(page, "Invite others");
  await expect(invitation).toContainText("People who signed up with it: 0");

  const friend = await otherBrowser();
  await friend.goto(await invitation.getByText(/^http/).innerText());
  await pressGoogleButton(friend, uniqueEmail());
  await acceptTerms(friend);
  await expect(invitation).toContainText("People who signed up with it: 1");
});
