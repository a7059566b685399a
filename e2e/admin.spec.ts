import type { Page } from "@playwright/test";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { expectAccessible, NARROWEST } from "./support/accessibility";
import { expect, test, uniqueEmail } from "./support/fixtures";
import { alert, button, field, heading, link, section, signIn, submit } from "./support/steps";

test.use(NARROWEST);

const HOSTILE = "<img src=x onerror=alert(1)>";

const asAdmin = (page: Page) => signIn(page, "admin@gmail.com", { landing: "/admin" });

test("the overview charts sign-ins and shows failures and the doctor's findings", async ({ page, demo }) => {
  await demo
    .api("/api/auth/password/signin", { login: uniqueEmail(), password: "wrong" })
    .catch(() => undefined);
  await asAdmin(page);
  await expect(page.locator(".chart rect", { hasText: "Google" }).first()).toBeVisible();
  await expect(section(page, "Failures by cause")).toContainText("invalid_credentials");
  await expect(section(page, "Doctor’s findings")).toContainText("What passed");
  await expectAccessible(page, "admin-overview");
});

test("an admin finds a user, deactivates, reactivates and deletes them", async ({
  page,
  demo,
  email,
  otherBrowser,
}) => {
  const person = await otherBrowser();
  await signIn(person, email, { landing: "/" });
  await demo.sql(`UPDATE "User" SET name = $1 WHERE email = $2`, [HOSTILE, email]);

  await signIn(page, "admin@gmail.com", { landing: "/admin/users" });
  await field(page, "Find users").fill(email.slice(0, 15).toUpperCase());
  await submit(page, "Search");
  await expect(page.getByRole("cell", { name: HOSTILE })).toBeVisible();
  await expectAccessible(page, "admin-users");
  await link(page, email).click();
  await expect(section(page, "Identities")).toContainText("Google");
  await expect(section(page, "Sessions")).toContainText("Browser");
  await expect(section(page, "Memberships")).toContainText("subscriber");
  await expectAccessible(page, "admin-user");

  await submit(page, "Deactivate");
  await person.reload();
  await expect(link(person, "Sign in")).toBeVisible();
  await submit(page, "Reactivate");

  await link(section(page, "Account"), "Audit log").click();
  await expect(page.getByRole("row").filter({ hasText: "Account deactivated" })).toContainText(
    "admin@gmail.com",
  );
  await expectAccessible(page, "admin-audit");
  const [download] = await Promise.all([page.waitForEvent("download"), link(page, "Export as CSV").click()]);
  expect(readFileSync(await download.path(), "utf8")).toContain(`"reactivated"`);

  await page.goBack();
  await field(page, "Type the address to confirm").fill(email);
  await submit(page, "Delete this user");
  expect(await demo.user(email)).toBeUndefined();
});

test("a site is set up and handed to its own admin, who sees nothing else", async ({
  page,
  demo,
  email,
  otherBrowser,
}) => {
  const owner = await otherBrowser();
  await signIn(owner, email, { landing: "/" });
  expect((await owner.goto("/admin"))?.status()).toBe(404);

  const slug = `site-${randomBytes(4).toString("hex")}`;
  await signIn(page, "admin@gmail.com", { landing: "/admin/sites" });
  await field(page, "Name").fill(slug);
  await field(page, "Hosts").fill("not a/host");
  await submit(page, "Add a site");
  await expect(alert(page)).toContainText("Enter a host name");
  await expect(field(page, "Name")).toHaveValue(slug);
  await expectAccessible(page, "admin-sites");
  await field(page, "Hosts").fill(`${slug}.localhost, www.${slug}.localhost`);
  await submit(page, "Add a site");

  const key = await section(page, "Key").locator(".copyable").innerText();
  await expect(section(page, "Connect the site")).toContainText(`FOYER_SITE_KEY=${key}`);
  const answer = await fetch(`http://127.0.0.1:${demo.hubPort}/api/sites/current`, {
    headers: { authorization: `Bearer ${key}` },
  });
  expect(await answer.json()).toMatchObject({ slug, hosts: [`${slug}.localhost`, `www.${slug}.localhost`] });
  await expectAccessible(page, "admin-site");

  await link(page, "Members").click();
  await field(page, "Email or username").fill(email);
  await field(page, "Role").selectOption("admin");
  await submit(page, "Add a member");
  await expect(page.getByLabel(`Role of ${email}`)).toHaveValue("admin");
  await expectAccessible(page, "admin-members");

  await owner.goto("/admin");
  await expect(owner.getByRole("table").getByRole("link")).toHaveText([slug]);
  await link(owner, slug).click();
  await expect(button(owner, "Add host")).toBeHidden();
  await field(owner, "Role name").fill("booker");
  await field(owner, "Capabilities").fill("read, book_shows");
  await submit(owner, "Save role");
  await field(owner, "Team name").fill(HOSTILE);
  await submit(owner, "Add team");
  await link(owner, HOSTILE).click();
  await field(owner, "Email or username").fill(email);
  await field(owner, "Role").selectOption("booker");
  await submit(owner, "Add a member");
  await expect(heading(owner)).toHaveText(HOSTILE);
  await expect(owner.getByLabel(`Role of ${email}`)).toHaveValue("booker");
  await expectAccessible(owner, "admin-team");

  for (const path of [
    "/admin/users",
    "/admin/conflicts",
    "/admin/mail",
    "/admin/sites/studio",
    "/admin/sites/hub/members",
  ]) {
    expect([path, (await owner.goto(path))?.status()]).toEqual([path, 404]);
  }
});

test("an admin resolves an email conflict and discards a failed mail", async ({ page, demo, email }) => {
  const call = async (route: string, claims: object) =>
    demo.api(`/api/auth/google/${route}`, { googleToken: await demo.idToken("google", claims), terms: true });
  const sub = uniqueEmail();
  // Had the holder come by Google too, the address would also be contested.
  await demo.api("/api/auth/apple/signup", {
    appleToken: await demo.idToken("apple", { email }),
    terms: true,
  });
  await call("signup", { sub, email: uniqueEmail() });
  await call("signin", { sub, email });
  await demo.sql(
    `INSERT INTO "Mail" (id, recipient, template, "sealedContent", tries, "lastError") VALUES (gen_random_uuid(), $1, 'welcome', '', 1, 'EENVELOPE 550 RCPT TO')`,
    [email],
  );

  await signIn(page, "admin@gmail.com", { landing: "/admin/conflicts" });
  const conflict = page.getByRole("region", { name: email });
  await conflict.getByText("Move the address instead").click();
  await expectAccessible(page, "admin-conflicts");
  await submit(conflict, "Keep both as they are");
  await expect(conflict).toBeHidden();

  await link(page, "Failed mail").click();
  const mail = page.getByRole("listitem").filter({ hasText: email });
  await expect(mail).toContainText("550");
  await expectAccessible(page, "admin-mail");
  await submit(mail, "Discard");
  await expect(mail).toBeHidden();
});
