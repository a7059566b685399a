import { expectAccessible } from "./support/accessibility";
import { expect, test } from "./support/fixtures";
import { links } from "./support/sites";
import {
  createPasswordAccount,
  field,
  heading,
  signIn,
  signInWithPassword,
  withReturnTo,
} from "./support/steps";

test("lets every restored tab of one page through", async ({ page, context, demo, email }) => {
  await signIn(page, email);
  const tabs = await Promise.all(Array.from({ length: 6 }, () => context.newPage()));
  const start = demo.site("shop", "/cart#total");
  // One after the other, so that each sees the count of those before it.
  for (const tab of tabs) await tab.goto(withReturnTo("/login", start), { waitUntil: "commit" });
  for (const tab of tabs) await expect(tab).toHaveURL(start);

  await Promise.all(tabs.map((tab) => tab.goto(links(demo, "/members"), { waitUntil: "commit" })));
  for (const tab of tabs) await expect(heading(tab)).toHaveText("Links members");
});

test("keeps each tab's pasted address", async ({ page, context, email }) => {
  const other = await context.newPage();
  for (const [tab, address] of [
    [page, `Ada <${email}>`],
    [other, `mailto:other-${email}`],
  ] as const) {
    await tab.goto(tab === page ? "/forgot-password" : "/verify-email");
    await field(tab, "Email").fill(address);
    await Promise.all([tab.waitForURL(/sent=1/), field(tab, "Email").press("Enter")]);
  }
  await page.reload();
  await expect(field(page, "Email")).toHaveValue(email);
});

test("says why it will not return to localhost, before and after signing in", async ({
  page,
  demo,
  email,
}) => {
  await createPasswordAccount(demo, email);
  const advice = page.getByText("open the site as http://dev.foyer.localhost:5173.");
  await page.goto(withReturnTo("/login", "http://localhost:5173/"));
  await expect(advice).toBeVisible();
  await expectAccessible(page, "login-localhost");
  await signInWithPassword(page, email);
  await expect(heading(page)).toHaveText("You are signed in");
  await expect(advice).toBeVisible();
});
