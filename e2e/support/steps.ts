import { expect, type Locator, type Page } from "@playwright/test";
import type { Demo } from "./demo";

export const PASSWORD = "walnut ferry at dusk";

type Scope = Page | Locator;

export const button = (scope: Scope, name: string) => scope.getByRole("button", { name, exact: true });
export const link = (scope: Scope, name: string) => scope.getByRole("link", { name, exact: true });
export const heading = (page: Page) => page.getByRole("heading", { level: 1 });
export const section = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
/** Within `main`, because Next.js keeps an empty alert of its own on every page. */
export const alert = (page: Page) => page.getByRole("main").getByRole("alert");
export const field = (scope: Scope, label: string) =>
  scope.getByLabel(label, { exact: true }).and(scope.locator("input, select, textarea"));
export const termsBox = (page: Page) => page.getByRole("checkbox", { name: /I accept/ });

export const withReturnTo = (path: string, returnTo: string) =>
  `${path}${path.includes("?") ? "&" : "?"}return_to=${encodeURIComponent(returnTo)}`;

/** Presses a button that sends its form, and waits for the page that follows. */
export async function submit(scope: Scope, name: string) {
  const target = button(scope, name);
  await Promise.all([target.page().waitForEvent("load"), target.click()]);
}

/** The button that Google's script draws. */
export const googleButton = (page: Page) => page.frameLocator(".gis iframe").getByRole("button");

export async function openGooglePopup(page: Page) {
  await expect(page.locator(".google-slot")).toHaveAttribute("data-phase", "ready");
  const [popup] = await Promise.all([page.waitForEvent("popup"), googleButton(page).click()]);
  return popup;
}

/** On the simulator's chooser. */
export async function chooseAccount(chooser: Page, email: string) {
  const form = chooser.getByRole("form", { name: "Use another account" });
  await form.getByLabel("Email").fill(email);
  await button(form, "Use this account").click();
}

export async function pressGoogleButton(page: Page, email: string) {
  await chooseAccount(await openGooglePopup(page), email);
}

export async function acceptTerms(page: Page) {
  await expect(page).toHaveURL(/\/signup\?error=terms_required/);
  await termsBox(page).check();
  await submit(page, "Create account");
}

/** The shortest way to a signed-in person, new or not: a provider's redirect flow with the terms accepted. */
export async function signIn(page: Page, email: string, { provider = "google", landing = "/account" } = {}) {
  await page.goto(withReturnTo(`/auth/${provider}/start?terms=1`, landing));
  await chooseAccount(page, email);
  await page.waitForURL(landing);
}

export async function signInWithPassword(page: Page, login: string, password = PASSWORD) {
  await field(page, "Email or username").fill(login);
  await field(page, "Password").fill(password);
  await submit(page, "Sign in");
}

/** An active account with PASSWORD, for tests that are not about signing up. */
export async function createPasswordAccount(demo: Demo, email: string, username?: string) {
  await demo.api("/api/auth/password/signup", { email, username, password: PASSWORD, terms: true });
  const { link: confirmation } = await demo.waitForMail(email, /^Confirm your email/);
  await fetch(`http://127.0.0.1:${demo.hubPort}/forms/confirm-sign-up`, {
    method: "POST",
    headers: { origin: demo.hub },
    body: new URLSearchParams({ token: confirmation.searchParams.get("token")!, password: PASSWORD }),
    redirect: "manual",
  });
  await demo.sql(`DELETE FROM "Session" WHERE "userId" = $1`, [(await demo.user(email)).id]);
}

/** Opens the newest such mail in the demo's inbox, and presses the button in its HTML part. */
export async function followMail(page: Page, demo: Demo, to: string, subject: RegExp, count = 1) {
  await demo.waitForMail(to, subject, count);
  await page.goto(`${demo.inbox}/?to=${encodeURIComponent(to)}`);
  await page.getByRole("link", { name: subject }).first().click();
  await page.frameLocator("iframe").getByRole("link").first().click();
  await page.waitForURL((url) => url.origin !== demo.inbox);
}

/** On a sample site's page. */
export async function expectSignedIn(page: Page, email: string) {
  await expect(page.getByText(email, { exact: true })).toBeVisible();
  await expect(button(page, "Sign out")).toBeVisible();
}

export async function expectSignedOut(page: Page) {
  await expect(link(page, "Continue with Google")).toBeVisible();
}

/** Puts a person's sign-ins an hour back, so that none counts as recent. */
export async function ageSessions(page: Page, demo: Demo, email: string) {
  await demo.sql(`UPDATE "Session" SET "createdAt" = now() - interval '1 hour' WHERE "userId" = $1`, [
    (await demo.user(email)).id,
  ]);
  await expect(async () => {
    await page.goto("/account");
    expect(await link(page, "Confirm it’s you to continue").count()).toBeGreaterThan(0);
  }).toPass();
}

/** A message that is tied to its field, as a screen reader would read it. */
export async function expectFieldError(control: Locator, message: RegExp) {
  await expect(control).toHaveAttribute("aria-invalid", "true");
  await expect(control).toHaveAccessibleDescription(message);
}
