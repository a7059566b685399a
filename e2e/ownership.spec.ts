import { expectAccessible, NARROWEST } from "./support/accessibility";
import { expect, test } from "./support/fixtures";
import {
  acceptTerms,
  button,
  chooseAccount,
  expectFieldError,
  expectSignedIn,
  field,
  heading,
  link,
  PASSWORD,
  section,
  signIn,
  submit,
  termsBox,
  withReturnTo,
} from "./support/steps";

test.use(NARROWEST);

test("an address's next holder is stopped, until an admin frees the address", async ({
  page,
  demo,
  email,
  otherBrowser,
}) => {
  const [leaver, admin] = [await otherBrowser(NARROWEST), await otherBrowser(NARROWEST)];
  await signIn(leaver, email);
  const { id } = await demo.user(email);
  await demo.sql(`UPDATE "Identity" SET subject = 'left-' || subject WHERE "userId" = $1`, [id]);
  await page.goto("/auth/google/start");
  await chooseAccount(page, email);
  await expect(page.getByText("seems to have changed hands")).toBeVisible();
  await expect(button(page, "Email me a link")).toHaveCount(0);
  await expectAccessible(page, "contested-gate");
  await leaver.reload();
  await expect(section(leaver, "Email")).toContainText("given this address to someone else");

  await signIn(admin, "admin@gmail.com", { landing: "/admin/conflicts" });
  const contest = section(admin, `${email} is contested`);
  await contest.getByText("The newcomer is someone else").click();
  await expectAccessible(admin, "admin-contest");
  await submit(contest, "Free the address");
  await page.goto("/auth/google/start");
  await chooseAccount(page, email);
  await acceptTerms(page);
  expect((await demo.user(email)).id).not.toBe(id);

  await admin.goto(`/admin/users/${id}`);
  await expect(admin.getByText("Unverified address")).toBeVisible();
  await expectAccessible(admin, "admin-user-without-address");
  await submit(admin, "Restore");
  await expectFieldError(field(admin, "New email"), /belongs to another account/);
  await submit(section(admin, "Identities"), "Unlink");
  await leaver.reload();
  await expect(heading(leaver)).toHaveText("Sign in");
});

test("a reset shows the other ways in, and then returns to the site", async ({ page, demo, email }) => {
  const start = demo.site("shop", "/cart?a=1&b=2#pay");
  await signIn(page, email);
  await page.goto(withReturnTo("/forgot-password", start));
  await field(page, "Email").fill(email);
  await submit(page, "Send link");
  await page.goto((await demo.waitForMail(email, /^Add a password/)).link.href);
  await field(page, "New password").fill(PASSWORD);
  await submit(page, "Save password");
  await expect(page.getByText(`Google · ${email}`)).toBeVisible();
  await expectAccessible(page, "ways-in");
  await submit(page, "Unlink");
  await expect(page.getByText("now the only way")).toBeVisible();
  await link(page, "Continue").click();
  await expect(page).toHaveURL(start);
  await expectSignedIn(page, email);
});

test("the owner of an address that a stranger signed up gives their own consent", async ({
  page,
  demo,
  email,
}) => {
  await demo.api("/api/auth/password/signup", { email, password: PASSWORD, terms: true, role: "seller" });
  await page.goto((await demo.waitForMail(email, /^Confirm/)).link.href);
  await submit(page, "Confirm and continue");
  await expectFieldError(termsBox(page), /Accept the terms/);
  await termsBox(page).check();
  await submit(page, "Confirm and continue");
  expect(await demo.user(email)).toMatchObject({ status: "active", role: null });
});
