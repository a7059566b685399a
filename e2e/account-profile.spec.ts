import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { expect, test, uniqueEmail } from "./support/fixtures";
import {
  expectFieldError,
  expectSignedIn,
  expectSignedOut,
  field,
  followMail,
  heading,
  link,
  PASSWORD,
  section,
  signIn,
  submit,
} from "./support/steps";

test.beforeEach(({ page, email }) => signIn(page, email));

test("saves the name, the username and the language", async ({ page, demo, email }) => {
  await field(page, "Name").fill("Zoë O’Neil");
  await field(page, "Username").fill("no spaces");
  await submit(page, "Save");
  await expectFieldError(field(page, "Username"), /Use 3 to 40/);
  await expect(field(page, "Name")).toHaveValue("Zoë O’Neil");

  const username = email.split("@")[0]!;
  await field(page, "Username").fill(username);
  await field(page, "Language").selectOption("Deutsch");
  await submit(page, "Save");
  await expect(heading(page)).toHaveText("Dein Konto");
  await expect(section(page, "Profil").getByRole("status")).toBeInViewport();
  expect(await demo.user(email)).toMatchObject({ name: "Zoë O’Neil", username, locale: "de" });
});

test("keeps a name that looks like markup as text, on the page and in mail", async ({
  page,
  demo,
  email,
}) => {
  const name = `<img src=x> "&amp;" {email} </script>`;
  await field(page, "Name").fill(name);
  await submit(page, "Save");
  await expect(page.getByText(`${name} · ${email}`)).toBeVisible();
  await expect(field(page, "Name")).toHaveValue(name);
  await expect(page.locator("img[src=x]")).toHaveCount(0);

  await field(page, "New password").fill(PASSWORD);
  await submit(page, "Set password");
  await page.goto("about:blank");
  await page.setContent((await demo.waitForMail(email, /^A password was added/)).html);
  await expect(page.getByText(`Hello ${name},`)).toBeVisible();
  await expect(page.locator("img")).toHaveCount(0);
});

/** Noise, so that it is as large as a real photo. */
async function takePhoto(page: Page) {
  const dataUrl = await page.evaluate(() => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 1600, height: 1200 });
    const pixels = new ImageData(canvas.width, canvas.height);
    for (let at = 0; at < pixels.data.length; at++)
      pixels.data[at] = at % 4 === 3 ? 255 : Math.random() * 256;
    canvas.getContext("2d")!.putImageData(pixels, 0, 0);
    return canvas.toDataURL("image/jpeg", 0.9);
  });
  return { name: "photo.jpg", mimeType: "image/jpeg", buffer: Buffer.from(dataUrl.split(",")[1]!, "base64") };
}

test("takes a large photo as the picture, and removes it", async ({ page }) => {
  const live = page.waitForRequest("**/api/events");
  await page.reload();
  await live;
  const photo = await takePhoto(page);
  expect(photo.buffer.length).toBeGreaterThan(1_000_000);
  await field(page, "Picture").setInputFiles(photo);
  await submit(page, "Upload picture");
  await expect(page.locator("img.avatar")).toHaveJSProperty("naturalWidth", 256);
  await submit(page, "Remove picture");
  await expect(page.locator("img.avatar")).toHaveCount(0);
});

test("refuses a file that is no picture", async ({ page }) => {
  await field(page, "Picture").setInputFiles({
    name: "me.png",
    mimeType: "image/png",
    buffer: Buffer.from("<p>text</p>"),
  });
  await submit(page, "Upload picture");
  await expectFieldError(field(page, "Picture"), /Choose a PNG/);
});

test("changes the email once the new address confirms, and tells the old one", async ({
  page,
  demo,
  email,
}) => {
  const next = uniqueEmail("example.com");
  await field(page, "New email").fill(next);
  await submit(page, "Change email");
  await expect(section(page, "Email")).toContainText(`Your address is ${email}.`);
  await expect(section(page, "Email")).toContainText(`Waiting for you to confirm ${next}.`);
  await followMail(page, demo, next, /^Confirm your address/);
  await submit(page, "Confirm and continue");
  await expect(section(page, "Email")).toContainText(`Your address is ${next}.`);
  expect((await demo.waitForMail(email, /was changed$/)).text).toContain(next);
  await page.goto(demo.site("shop"));
  await expectSignedIn(page, next);
});

test("downloads the person's data as JSON", async ({ page, email }) => {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    link(page, "Download my data").click(),
  ]);
  expect(download.suggestedFilename()).toMatch(/\.json$/);
  expect(JSON.parse(readFileSync(await download.path(), "utf8"))).toMatchObject({
    user: { email },
    identities: [{ provider: "google", email }],
  });
});

test("deletes the account only when its address is typed", async ({ page, demo, email }) => {
  const confirmation = field(page, "To delete your account, type its address");
  await confirmation.fill("yes");
  await submit(page, "Delete my account");
  await expectFieldError(confirmation, /nothing was deleted/);
  await confirmation.fill(email);
  await submit(page, "Delete my account");
  await expect(page.getByRole("status")).toHaveText("Your account has been deleted.");
  expect(await demo.user(email)).toBeUndefined();
  await page.goto(demo.site("shop"));
  await expectSignedOut(page);
});
