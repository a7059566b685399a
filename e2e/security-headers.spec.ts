import type { Page } from "@playwright/test";
import { expect, test as base } from "./support/fixtures";
import { startHeaderProxy, type AddedHeaders } from "./support/header-proxy";
import { links } from "./support/sites";
import {
  acceptTerms,
  button,
  chooseAccount,
  createPasswordAccount,
  expectSignedIn,
  expectSignedOut,
  googleButton,
  heading,
  link,
  pressGoogleButton,
  signIn,
  signInWithPassword,
  withReturnTo,
} from "./support/steps";

type Behind = (headers: { hub?: AddedHeaders; sites?: AddedHeaders }) => Promise<Page>;

// These pages have no guard, which would count the violations that are the point here. The proxy keeps them on loopback.
const test = base.extend<{ behind: Behind }>({
  behind: async ({ browser, demo }, use) => {
    const closers: (() => unknown)[] = [];
    await use(async ({ hub = {}, sites = {} }) => {
      const proxy = await startHeaderProxy({
        [demo.hubPort]: hub,
        [demo.hubPort + 1]: sites,
        [demo.port]: {},
      });
      const context = await browser.newContext({ proxy: { server: proxy.url } });
      closers.push(() => context.close(), proxy.stop);
      return context.newPage();
    });
    for (const close of closers) await close();
  },
});

const COMMON = {
  "referrer-policy": "no-referrer",
  "x-frame-options": "SAMEORIGIN",
  "permissions-policy": "identity-credentials-get=(), publickey-credentials-get=()",
  "cross-origin-resource-policy": "same-origin",
};

test("signs in and out with no referrer on the hub or on its sites", async ({ behind, demo, email }) => {
  const page = await behind({ hub: { add: COMMON }, sites: { set: COMMON } });
  await page.goto(demo.site("shop"));
  await link(page, "Continue with Google").click();
  await pressGoogleButton(page, email);
  await acceptTerms(page);
  await expectSignedIn(page, email);
  await button(page, "Sign out").click();
  await expectSignedOut(page);
});

test("takes Google's redirect where the opener policy would leave its popup blank", async ({
  behind,
  demo,
  email,
}) => {
  const page = await behind({ hub: { set: { "cross-origin-opener-policy": "same-origin" } } });
  await page.goto(withReturnTo("/login", demo.site("shop")));
  await googleButton(page).click();
  await chooseAccount(page, email);
  await acceptTerms(page);
  await expectSignedIn(page, email);
});

for (const [name, value] of [
  ["cross-origin-embedder-policy", "require-corp"],
  [
    "content-security-policy",
    "default-src 'self'; form-action 'self'; object-src 'none'; frame-ancestors 'none'",
  ],
  ["content-security-policy", "script-src 'self' 'unsafe-inline'; form-action 'self'"],
  ["content-security-policy", "require-trusted-types-for 'script'"],
] as const) {
  test(`leaves Google's code flow and the forms working under ${name}: ${value}`, async ({
    behind,
    demo,
    email,
  }) => {
    const page = await behind({ hub: { add: { [name]: value } } });
    const start = links(demo, "/members?tab=1");
    await page.goto(start);
    await link(page, "Continue with Google").click();
    await chooseAccount(page, email);
    await acceptTerms(page);
    await expect(page).toHaveURL(start);

    await page.goto(withReturnTo("/logout", demo.site("shop")));
    await button(page, "Sign out").click();
    await expect(page).toHaveURL(demo.site("shop"));
    await expectSignedOut(page);
  });
}

test("follows a form to a provider, and signs a sibling's page out, under form-action", async ({
  behind,
  demo,
  email,
}) => {
  await createPasswordAccount(demo, email);
  const page = await behind({ hub: { add: { "content-security-policy": "form-action 'self'" } } });
  await page.goto(withReturnTo("/login", "/account"));
  await signInWithPassword(page, email);
  await page.locator('form[action$="/link"]').getByRole("button", { name: /Apple/ }).click();
  await expect(page).toHaveURL(/\/auth\/authorize/);

  await page.goto(`http://shop.foyer.localhost:${demo.hubPort}/login`);
  await button(page, "Sign out").click();
  await expect(heading(page)).toHaveText("Sign out");
});

test("lets a site with an embedder policy load the hub's script and marks", async ({
  behind,
  demo,
  email,
}) => {
  const page = await behind({ sites: { add: { "cross-origin-embedder-policy": "require-corp" } } });
  await page.goto(demo.site("shop", "/plain"));
  await expect(link(page, "Continue with Google").locator("img")).not.toHaveJSProperty("naturalWidth", 0);
  await signIn(page, email, { landing: demo.site("shop", "/plain") });
  await expectSignedIn(page, email);
});
