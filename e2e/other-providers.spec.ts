import { expectAccessible, NARROWEST } from "./support/accessibility";
import { expect, test } from "./support/fixtures";
import {
  acceptTerms,
  alert,
  button,
  chooseAccount,
  expectSignedIn,
  field,
  link,
  section,
  submit,
  withReturnTo,
} from "./support/steps";

test.use(NARROWEST);

for (const [name, label] of Object.entries({
  Microsoft: "Sign in with Microsoft",
  GitHub: "Continue with GitHub",
})) {
  test(`${name} signs a new person up, and returns them to the site`, async ({ page, demo, email }) => {
    const start = demo.site("shop", "/cart?a=1&b=2#pay");
    await page.goto(withReturnTo("/login", start));
    await link(page, label).click();
    await chooseAccount(page, email);
    await acceptTerms(page);
    await expect(page).toHaveURL(start);
    await expectSignedIn(page, email);
    await page.goto("/account");
    await expect(section(page, "Linked providers")).toContainText(`${name} · ${email}`);
  });
}

test("someone with no verified address confirms one by mail, in this browser", async ({
  page,
  demo,
  email,
  otherBrowser,
}) => {
  const start = demo.site("shop", "/cart");
  await page.goto(withReturnTo("/login", start));
  await link(page, "Sign in with Microsoft").click();
  await expect(button(page, "Use this account")).toBeVisible();
  const chosen = await fetch(`http://127.0.0.1:${demo.hubPort + 2}/_control/authorize`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ url: page.url(), claims: { email, xms_edov: null } }),
  });
  await page.goto((await chosen.json()).url);
  await expect(field(page, "Email")).toHaveValue(email);
  await expectAccessible(page, "name-address");
  await submit(page, "Send link");

  const { link: mailed } = await demo.waitForMail(email, /^Confirm your email/);
  const elsewhere = await otherBrowser();
  await elsewhere.goto(mailed.href);
  await expect(alert(elsewhere)).toContainText("only in the browser in which you began");
  const back = await elsewhere.locator("main a.button").getAttribute("href");
  expect(new URL(back!).searchParams.get("return_to")).toBe(start);
  await page.goto(mailed.href);
  await submit(page, "Confirm and continue");
  await acceptTerms(page);
  await expect(page).toHaveURL(start);
  await expectSignedIn(page, email);
});
