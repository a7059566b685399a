import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { listen } from "@/lib/platform/process/listen";
import { expect, test } from "./support/fixtures";
import { temporaryFolder } from "./support/program";
import {
  acceptTerms,
  alert,
  button,
  chooseAccount,
  createPasswordAccount,
  expectSignedIn,
  heading,
  openGooglePopup,
  pressGoogleButton,
  signIn,
  signInWithPassword,
  submit,
  termsBox,
  withReturnTo,
} from "./support/steps";

test("finishes sign-ins in two tabs, each at its own return URL", async ({ page, context, demo, email }) => {
  await createPasswordAccount(demo, email);
  const second = await context.newPage();
  const [studio, shop] = [demo.site("studio", "/one"), demo.site("shop", "/two")];
  await Promise.all([
    page.goto(withReturnTo("/login", studio)),
    second.goto(withReturnTo("/auth/apple/start", shop)),
  ]);
  await pressGoogleButton(page, email);
  await expect(page).toHaveURL(studio);
  await chooseAccount(second, email);
  await expect(second).toHaveURL(shop);
  await expectSignedIn(second, email);
  await page.reload();
  await expectSignedIn(page, email);
});

test("carries a stale tab on to its return URL after a sign-in elsewhere", async ({
  page,
  context,
  demo,
  email,
}) => {
  await page.goto(withReturnTo("/login", demo.site("studio", "/one")));
  await signIn(await context.newPage(), email);
  await page.reload();
  await expect(page).toHaveURL(demo.site("studio", "/one"));
  await expectSignedIn(page, email);
});

test("renews an expired attempt and keeps the return URL", async ({ page, demo, email }) => {
  const issued = page.waitForResponse("**/api/auth/nonce");
  await page.goto(withReturnTo("/login", demo.site("studio", "/one")));
  const { nonce } = await (await issued).json();
  await demo.sql(`UPDATE "Attempt" SET "expiresAt" = now() WHERE hash = $1`, [hashToken(nonce)]);
  await pressGoogleButton(page, email);
  await expect(alert(page)).toContainText("has expired");
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expect(page).toHaveURL(demo.site("studio", "/one"));
});

test("gives the button a new nonce in a tab that is left open", async ({ page }) => {
  await page.clock.install();
  await page.goto("/login");
  const nonceOfButton = async () => {
    const popup = await openGooglePopup(page);
    await popup.waitForURL(/nonce/);
    await popup.close();
    return new URL(popup.url()).searchParams.get("nonce");
  };
  const first = await nonceOfButton();
  const frame = await page.locator(".gis iframe").getAttribute("src");
  await page.clock.fastForward("25:00");
  await expect(page.locator(".gis iframe")).not.toHaveAttribute("src", frame!);
  expect(await nonceOfButton()).not.toBe(first);
});

test("sends a form once when its button is clicked twice", async ({ page, demo, email }) => {
  await page.goto(withReturnTo("/auth/google/start", demo.site("shop")));
  await chooseAccount(page, email);
  await termsBox(page).check();
  await page.waitForLoadState("networkidle");
  const sent = await button(page, "Create account").evaluate((element: HTMLElement) => {
    let count = 0;
    addEventListener("submit", (event) => event.defaultPrevented || count++);
    element.click();
    element.click();
    return count;
  });
  expect(sent).toBe(1);
  await expectSignedIn(page, email);
});

test("stops a site that keeps sending a signed-in person back", async ({ page, demo, email }) => {
  const site = createServer(({ headers }, response) =>
    response.writeHead(302, { location: withReturnTo(`${demo.hub}/login`, `http://${headers.host}/`) }).end(),
  );
  await listen(site, 0, "127.0.0.1");
  try {
    await signIn(page, email, { landing: "/" });
    await page.goto(`http://loop.foyer.localhost:${(site.address() as AddressInfo).port}/`);
    await expect(alert(page)).toContainText("the site keeps sending you back here");
  } finally {
    site.close().closeAllConnections();
  }
});

test("says that cookies are blocked, whichever way in is tried", async ({
  playwright,
  launchOptions,
  guard,
  demo,
  email,
}) => {
  const profile = temporaryFolder();
  mkdirSync(path.join(profile, "Default"));
  const blockAll = { profile: { default_content_setting_values: { cookies: 2 } } };
  writeFileSync(path.join(profile, "Default/Preferences"), JSON.stringify(blockAll));
  const context = await guard.watch(
    await playwright.chromium.launchPersistentContext(profile, launchOptions),
  );
  try {
    const page = await context.newPage();
    const warning = alert(page).filter({ hasText: "Your browser is blocking cookies" });
    await page.goto(`${demo.hub}/signup`);
    await expect(warning).toBeVisible();

    await createPasswordAccount(demo, email);
    await page.goto(`${demo.hub}/account`);
    await signInWithPassword(page, email);
    await expect(warning).toBeVisible();

    const refused = page.waitForResponse("**/api/auth/google");
    await pressGoogleButton(page, email);
    expect((await refused).status()).toBe(401);
    await expect(page.locator(".google-slot")).toHaveAttribute("data-phase", "ready");
    await expect(alert(page)).toHaveText([/Your browser is blocking cookies/]);
  } finally {
    await context.close();
  }
});

test("never echoes an unknown error or outcome", async ({ page }) => {
  for (const query of [
    "error=Call+555-0100",
    "error=constructor",
    "done=Call+555-0100",
    "done=constructor",
  ]) {
    await page.goto(`/login?${query}`);
    await expect(heading(page)).toHaveText("Sign in");
    await expect(page.locator("main > .card > .notice")).toHaveCount(0);
    await expect(page.getByRole("main")).not.toContainText(/555|constructor/);
  }
});

test("does not bring the account page back with the Back button after a sign-out", async ({
  page,
  email,
}) => {
  await signIn(page, email);
  await submit(page.locator(".identity"), "Sign out");
  await expect(page.getByRole("status")).toHaveText("You are signed out.");
  await page.goBack();
  await expect(heading(page)).toHaveText("Sign in");
});
