import { expect, test } from "./support/fixtures";
import { alert, field, link, withReturnTo } from "./support/steps";

test.use({
  settings: {
    GOOGLE_OAUTH_ENABLED: "false",
    APPLE_ENABLED: "false",
    MICROSOFT_CLIENT_ID: "",
    MICROSOFT_CLIENT_SECRET: "",
    GITHUB_CLIENT_ID: "",
    GITHUB_CLIENT_SECRET: "",
  },
});

test("hides providers that are turned off, and leaves the password form", async ({ page, demo }) => {
  for (const url of [`http://shop.foyer.localhost:${demo.hubPort}/login`, "/signup", "/login"]) {
    await page.goto(url);
    await expect(page.getByRole("main")).not.toContainText(/Google|Apple|Microsoft|GitHub/);
    await expect(page.locator(".google-slot, .divider")).toHaveCount(0);
  }
  await expect(field(page, "Password")).toBeVisible();
});

test("explains a site's link to a provider that is turned off, and keeps the return URL", async ({
  page,
  demo,
}) => {
  await page.goto(demo.site("shop", "/cart"));
  await link(page, "Continue with Apple").click();
  await expect(page).toHaveURL(withReturnTo("/login?error=oauth_disabled", demo.site("shop", "/cart")));
  await expect(alert(page)).toContainText("That way of signing in is not available here");
});
