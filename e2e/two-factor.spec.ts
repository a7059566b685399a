import { enterCode, scanQrCode, turnOnTwoFactor } from "./support/authenticator";
import { expect, test } from "./support/fixtures";
import {
  createPasswordAccount,
  expectFieldError,
  expectSignedIn,
  field,
  heading,
  pressGoogleButton,
  section,
  signIn,
  signInWithPassword,
  submit,
  withReturnTo,
} from "./support/steps";

test("turns on only with a right code, shows recovery codes once, renews them and turns off", async ({
  page,
  demo,
  email,
}) => {
  const twoFactor = section(page, "Two-factor authentication");
  const codes = page.getByRole("main").getByRole("listitem");
  await signIn(page, email);
  await submit(page, "Set up two-factor");
  const codeAt = await scanQrCode(page);
  const key = await page.getByRole("code").innerText();
  await expect(page.getByRole("link", { name: /QR code/ })).toHaveAttribute(
    "href",
    new RegExp(`secret=${key}&`),
  );
  await enterCode(page, "12345", "Turn on");
  await expectFieldError(field(page, "Code"), /That code is wrong/);
  await enterCode(page, codeAt(), "Turn on");
  const first = await codes.allTextContents();
  await submit(page, "I have saved them");
  await expect(twoFactor).toContainText(`On. You have ${first.length} recovery codes left.`);
  await demo.waitForMail(email, /^Two-factor is on/);
  await page.goto("/account/two-factor");
  await expect(heading(page)).toHaveText("Your account");

  await submit(page, "Get new recovery codes");
  await expect(codes).toHaveCount(first.length);
  expect(await codes.allTextContents()).not.toContain(first[0]);
  await submit(page, "I have saved them");
  await submit(page, "Turn off two-factor");
  await expect(twoFactor.getByRole("status")).toHaveText("Two-factor is off.");
});

test("stops a Google sign-in until the code is given", async ({ page, demo, email, otherBrowser }) => {
  await signIn(page, email);
  const { nextCode } = await turnOnTwoFactor(page);

  const laptop = await otherBrowser();
  const start = demo.site("studio", "/compose?draft=42#end");
  await laptop.goto(withReturnTo("/login", start));
  await pressGoogleButton(laptop, email);
  await expect(heading(laptop)).toHaveText("Enter your code");
  await enterCode(laptop, "12345");
  await expectFieldError(field(laptop, "Code"), /That code is wrong/);
  expect((await laptop.context().cookies()).filter(({ name }) => /foyer-(session|hub)$/.test(name))).toEqual(
    [],
  );
  await enterCode(laptop, nextCode());
  await expect(laptop).toHaveURL(start);
  await expectSignedIn(laptop, email);
});

test.describe("without JavaScript", () => {
  test.use({ javaScriptEnabled: false });

  test("stops a password sign-in, and takes each recovery code once", async ({ page, demo, email }) => {
    await createPasswordAccount(demo, email);
    await page.goto("/account");
    await signInWithPassword(page, email);
    const { nextCode, recoveryCodes } = await turnOnTwoFactor(page);
    const signInAgainWith = async (code: string) => {
      await submit(page.locator(".identity"), "Sign out");
      await page.goto("/account");
      await signInWithPassword(page, email);
      await enterCode(page, code);
    };

    await signInAgainWith(recoveryCodes[0]!);
    await expect(page.getByText(`You have ${recoveryCodes.length - 1} recovery codes left.`)).toBeVisible();
    await signInAgainWith(recoveryCodes[0]!);
    await expectFieldError(field(page, "Code"), /has been used/);
    await enterCode(page, nextCode());
    await expect(heading(page)).toHaveText("Your account");
  });
});
