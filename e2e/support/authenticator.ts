import type { Page } from "@playwright/test";
import { URI } from "otpauth";
import { field, submit } from "./steps";

/** Reads the set-up page as an authenticator app would. A code is good once, so `step` asks for a later one. */
export async function scanQrCode(page: Page) {
  const app = URI.parse((await page.getByRole("link", { name: /QR code/ }).getAttribute("href"))!);
  return (step = 0) => app.generate({ timestamp: Date.now() + step * 30_000 } as never);
}

export async function enterCode(page: Page, code: string, label = "Continue") {
  await field(page, "Code").fill(code);
  await submit(page, label);
}

/** From the account page, and back to it. */
export async function turnOnTwoFactor(page: Page) {
  await submit(page, "Set up two-factor");
  const codeAt = await scanQrCode(page);
  await enterCode(page, codeAt(), "Turn on");
  const recoveryCodes = await page.getByRole("main").getByRole("listitem").allTextContents();
  await submit(page, "I have saved them");
  return { nextCode: () => codeAt(1), recoveryCodes };
}
