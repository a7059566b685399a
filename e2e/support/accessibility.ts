import { AxeBuilder } from "@axe-core/playwright";
import { expect, test, type Page } from "@playwright/test";
import path from "node:path";

const WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

async function violations(axe: AxeBuilder) {
  // The usual mode opens a second tab for each check. Only frames of other origins need it, and they are not ours.
  const result = await axe.setLegacyMode().exclude("iframe").analyze();
  return result.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

/**
 * The page as it stands passes axe and fits 320 px, in light and dark.
 * With SCREENSHOTS=folder, it is also saved there under `name`.
 */
export async function expectAccessible(page: Page, name: string) {
  // A test may check many pages, so its time limit grows with each.
  test.setTimeout(test.info().timeout + 30_000);
  await page.waitForLoadState();
  await expectButtonsToFit(page);
  await page.emulateMedia({ colorScheme: "light" });
  expect.soft(await violations(new AxeBuilder({ page }).withTags(WCAG_22_AA)), name).toEqual([]);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect.soft(overflow, `${name} overflows sideways`).toBeLessThanOrEqual(0);
  await keepScreenshot(page, `${name}-light`);

  await page.emulateMedia({ colorScheme: "dark" });
  const contrast = new AxeBuilder({ page }).withRules(["color-contrast", "link-in-text-block"]);
  expect.soft(await violations(contrast), `${name}, dark`).toEqual([]);
  await keepScreenshot(page, `${name}-dark`);
}

/** For `test.use`, in a file that calls `expectAccessible`. */
export const NARROWEST = { viewport: { width: 320, height: 640 } };

async function keepScreenshot(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  for (const viewport of [{ width: 900, height: 640 }, NARROWEST.viewport]) {
    await page.setViewportSize(viewport);
    await expectButtonsToFit(page);
    await page.screenshot({
      path: path.join(folder, `${name}-${viewport.width}.png`),
      fullPage: true,
      caret: "initial",
    });
  }
}

/** Google's button, if the page has one, is drawn and as wide as its place. */
export async function expectButtonsToFit(page: Page) {
  await expect(page.locator(".google-slot[data-phase=loading]")).toHaveCount(0);
  const misfit = (slots: Element[]) =>
    slots.filter((slot) => slot.querySelector("iframe")?.clientWidth !== slot.clientWidth).length;
  await expect.poll(() => page.locator(".google-slot[data-phase=ready]").evaluateAll(misfit)).toBe(0);
}
