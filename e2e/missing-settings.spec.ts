import { expectAccessible, NARROWEST } from "./support/accessibility";
import { expect, test } from "./support/fixtures";
import { alert, button, field, link } from "./support/steps";

test.use({ ...NARROWEST, settings: { GOOGLE_OAUTH_CLIENT_ID: "", APPLE_KEY_ID: "", SMTP_URL: "" } });

test("shows a disabled button that names the missing setting", async ({ page, demo }) => {
  for (const url of [`http://shop.foyer.localhost:${demo.hubPort}/login`, "/signup", "/login"]) {
    await page.goto(url);
    for (const [provider, setting] of Object.entries({
      Google: /GOOGLE_OAUTH_CLIENT_ID/,
      Apple: /APPLE_KEY_ID/,
    })) {
      await expect(button(page, `Continue with ${provider}`)).toBeDisabled();
      await expect(button(page, `Continue with ${provider}`)).toHaveAccessibleDescription(setting);
    }
  }
  await expectAccessible(page, "login-not-set-up");
});

test("offers nothing that needs mail without SMTP", async ({ page }) => {
  await page.goto("/login");
  await expect(link(page, "Forgot password?")).toHaveCount(0);
  await page.goto("/signup");
  await expect(field(page, "Email")).toHaveCount(0);
  await expectAccessible(page, "signup-without-mail");
  await page.goto("/forgot-password");
  await expect(alert(page)).toContainText("This site cannot send email");
  await expect(field(page, "Email")).toHaveCount(0);
});
