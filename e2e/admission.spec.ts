import { expectAccessible, NARROWEST } from "./support/accessibility";
import { expect, test } from "./support/fixtures";
import { acceptTerms, chooseAccount, field, link, section, signIn, submit } from "./support/steps";

test.use({ ...NARROWEST, settings: { FOYER_SIGNUP: "invited", FOYER_SIGNUP_CONTACT: "it@example.com" } });

test("a stranger is told whom to ask, is invited, and later gets a sign-in link", async ({
  page,
  demo,
  email,
  otherBrowser,
}) => {
  await page.goto("/auth/google/start");
  await chooseAccount(page, email);
  await expect(page.getByText("Ask it@example.com for an invitation")).toBeVisible();
  await expectAccessible(page, "signup-closed");

  const admin = await otherBrowser(NARROWEST);
  await signIn(admin, "admin@gmail.com", { landing: "/admin/invitations" });
  await field(admin, "Email").fill(email);
  await submit(admin, "Invite");
  await expectAccessible(admin, "admin-invitations");
  await link(admin, "Link to pass on").click();
  await expect(admin.getByText("you are signed in as admin@gmail.com")).toBeVisible();

  await page.goto((await demo.waitForMail(email, /^You are invited/)).link.href);
  await expect(field(page, "Email")).toHaveValue(email);
  await expectAccessible(page, "invited");
  await page.goto("/auth/google/start");
  await chooseAccount(page, email);
  await acceptTerms(page);

  await admin.goto(`/admin/users/${(await demo.user(email)).id}`);
  await submit(admin, "Make a sign-in link");
  await expectAccessible(admin, "admin-sign-in-link");
  const lockedOut = await otherBrowser(NARROWEST);
  await lockedOut.goto(await section(admin, "Sign-in link").locator("code").innerText());
  await expectAccessible(lockedOut, "sign-in-link");
  await submit(lockedOut, "Sign in");
  await expect(section(lockedOut, "Email")).toContainText(email);
});
