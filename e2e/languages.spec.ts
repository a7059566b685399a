import { expect, test } from "./support/fixtures";
import {
  alert,
  field,
  googleButton,
  heading,
  link,
  PASSWORD,
  pressGoogleButton,
  submit,
  withReturnTo,
} from "./support/steps";

test.describe("a German browser", () => {
  test.use({ locale: "de-AT" });

  test("gets German from the first screen to the welcome mail", async ({ page, demo, email }) => {
    await page.goto("/login");
    await expect(page.locator("html")).toHaveAttribute("lang", "de");
    await expect(heading(page)).toHaveText("Anmelden");
    await expect(googleButton(page)).toHaveText("Weiter mit Google");
    await pressGoogleButton(page, email);
    await expect(heading(page)).toHaveText("Konto erstellen");
    await page.getByRole("checkbox").check();
    await submit(page, "Konto erstellen");
    expect((await demo.waitForMail(email, /^Willkommen/)).html).toContain('lang="de"');
  });

  test("can switch to English", async ({ page }) => {
    await page.goto("/login");
    await link(page, "English").click();
    await expect(heading(page)).toHaveText("Sign in");
    await expect(googleButton(page)).toHaveText("Continue with Google");
  });
});

test("remembers the switch, and keeps the return URL across it", async ({ page, demo, email }) => {
  await page.goto(withReturnTo("/login", demo.site("shop")));
  await link(page, "Deutsch").click();
  await field(page, "E-Mail oder Benutzername").fill(email);
  await field(page, "Passwort").fill(PASSWORD);
  await submit(page, "Anmelden");
  await expect(page).toHaveURL(withReturnTo("/login?error=invalid_credentials", demo.site("shop")));
  await expect(alert(page)).toHaveText("E-Mail, Benutzername oder Passwort ist falsch.");
});

test("falls back to English for another language", async ({ otherBrowser }) => {
  const page = await otherBrowser({ locale: "fr-FR" });
  await page.goto("/login");
  await expect(heading(page)).toHaveText("Sign in");
});
