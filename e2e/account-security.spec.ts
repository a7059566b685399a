import { devices } from "@playwright/test";
import { expect, test, uniqueEmail } from "./support/fixtures";
import {
  ageSessions,
  button,
  chooseAccount,
  createPasswordAccount,
  expectSignedIn,
  expectSignedOut,
  field,
  heading,
  link,
  pressGoogleButton,
  section,
  signIn,
  signInWithPassword,
  submit,
} from "./support/steps";

test("links and unlinks a provider, but never the last way in", async ({ page, demo, email }) => {
  const providers = section(page, "Linked providers");
  const appleEmail = uniqueEmail("example.com");
  await signIn(page, email);
  await expect(providers).toContainText("Your only way in");
  await expect(button(providers, "Unlink")).toHaveCount(0);

  await submit(page, "Link Apple");
  await button(page, "Cancel").click();
  await expect(providers.getByRole("alert")).toContainText("cancelled");
  await submit(page, "Link Apple");
  await chooseAccount(page, appleEmail);
  await expect(providers.getByRole("status")).toHaveText("The provider is linked.");
  await demo.waitForMail(email, /^Apple was linked/);

  await submit(providers.getByRole("listitem").filter({ hasText: "Google" }), "Unlink");
  await expect(providers.getByRole("listitem")).toHaveText([
    new RegExp(`Apple · ${appleEmail}.*Your only way in`),
  ]);
  await expect(section(page, "Recent security events")).toContainText("Provider unlinked");
});

test("changes the password, which signs other devices out", async ({ page, demo, email, otherBrowser }) => {
  await createPasswordAccount(demo, email);
  const other = await otherBrowser();
  await signIn(other, email, { landing: demo.site("shop") });
  await signIn(page, email);
  await field(page, "New password").fill("another long phrase");
  await submit(page, "Change password");
  await expect(section(page, "Password").getByRole("status")).toHaveText("Your password is saved.");

  await other.goto("/account");
  await signInWithPassword(other, email, "another long phrase");
  await expect(heading(other)).toHaveText("Your account");
});

test("lists devices and apps, and signs out one or all", async ({ page, demo, email, otherBrowser }) => {
  await demo.api("/api/auth/google/signup", {
    googleToken: await demo.idToken("google", { email }),
    terms: true,
  });
  const phone = await otherBrowser({ userAgent: devices["iPhone 15"].userAgent });
  await signIn(phone, email, { landing: demo.site("shop") });
  await signIn(page, email);
  const rows = section(page, "Devices and apps").getByRole("listitem");
  await expect(rows).toHaveCount(3);
  await expect(rows.filter({ hasText: "This device" })).toHaveCount(1);
  await expect(rows.filter({ hasText: /^App/ })).toHaveCount(1);

  await submit(rows.filter({ hasText: "Safari" }), "Sign out");
  await expect(rows).toHaveCount(2);
  await phone.reload();
  await expectSignedOut(phone);

  const listening = phone.waitForResponse("**/api/events");
  await signIn(phone, email);
  await listening;
  await submit(page, "Sign out everywhere");
  await expect(page.getByRole("status")).toHaveText("You are signed out.");
  await expect(heading(phone)).toHaveText("Sign in");
  expect(await demo.sql(`SELECT FROM "Session" WHERE "userId" = $1`, [(await demo.user(email)).id])).toEqual(
    [],
  );
});

test("asks for a fresh sign-in before a sensitive change, and returns to it", async ({
  page,
  demo,
  email,
}) => {
  await signIn(page, email);
  await ageSessions(page, demo, email);
  await expect(field(page, "Name")).toBeVisible();
  for (const name of ["Change email", "Link Apple", "Set password", "Set up two-factor", "Delete my account"])
    await expect(button(page, name)).toHaveCount(0);

  await link(section(page, "Email"), "Confirm it’s you to continue").click();
  await link(page, "Cancel").click();
  await expect(page).toHaveURL("/account#email");

  await link(section(page, "Password"), "Confirm it’s you to continue").click();
  await expect(page.getByText(`Sign in again as ${email}`)).toBeVisible();
  await pressGoogleButton(page, email);
  await expect(page).toHaveURL("/account#password");
  await expect(button(page, "Set password")).toBeInViewport();
  await expect(section(page, "Devices and apps").getByRole("listitem")).toHaveCount(1);
});

test("goes on remembering a person who confirms with their password", async ({
  page,
  context,
  demo,
  email,
}) => {
  await createPasswordAccount(demo, email);
  await signIn(page, email);
  await ageSessions(page, demo, email);
  await link(section(page, "Your data"), "Confirm it’s you to continue").click();
  await signInWithPassword(page, email);
  await expect(button(page, "Delete my account")).toBeVisible();
  expect((await context.cookies()).find(({ name }) => name === "__Host-foyer-hub")!.expires).toBeGreaterThan(
    0,
  );
});

test("lets the network cookie alone neither read nor change the account", async ({
  page,
  context,
  demo,
  email,
}) => {
  await signIn(page, email);
  await context.clearCookies({ name: "__Host-foyer-hub" });
  await field(page, "Name").fill("Changed");
  await submit(page, "Save");
  await expect(heading(page)).toHaveText("Sign in");
  expect(await demo.user(email)).toMatchObject({ name: "Test Person" });

  expect(await page.evaluate(async () => (await fetch("/api/account/export")).status)).toBe(401);
  for (const path of ["/account", "/account/two-factor"]) {
    await page.goto(path);
    await expect(heading(page)).toHaveText("Sign in");
    expect(await page.content()).not.toContain(email);
  }
  await page.goto(demo.site("shop"));
  await expectSignedIn(page, email);
});
