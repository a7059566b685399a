import { expect } from "./support/fixtures";
import { test, TRUSTING_LOOPBACK } from "./support/proxies";
import {
  links,
  onHost,
  registerSite,
  sendsThirdPartyCookies,
  uniqueLabel,
  withCookiesBlocked,
} from "./support/sites";
import {
  acceptTerms,
  expectSignedIn,
  expectSignedOut,
  heading,
  link,
  pressGoogleButton,
  submit,
} from "./support/steps";

test.use({ settings: TRUSTING_LOOPBACK });

test("one sign-in opens siblings, a mapped site and proxied apps, and one sign-out closes them all", async ({
  demo,
  guard,
  email,
  runProxy,
}) => {
  test.slow(true, "It opens some thirty pages.");
  const label = uniqueLabel();
  const [nginx, caddy] = [await runProxy("nginx", label), await runProxy("caddy", `${label}-b`)];
  await registerSite(demo, label, [...nginx.hosts, ...caddy.hosts]);
  const sites = [demo.site("studio"), demo.site("shop"), links(demo), onHost(demo, "www.links.localhost")];
  const proxied = [nginx.sibling, nginx.mapped, caddy.sibling, caddy.mapped].map((origin) => `${origin}/`);

  await withCookiesBlocked("third-party", { demo, guard }, async (page) => {
    expect(await sendsThirdPartyCookies(page)).toBe(false);

    await page.goto(demo.site("studio"));
    await link(page, "Continue with Google").click();
    await pressGoogleButton(page, email);
    await acceptTerms(page);

    for (const site of sites) {
      await page.goto(site);
      await expect(page).toHaveURL(site);
      await expectSignedIn(page, email);
    }
    for (const app of proxied) {
      await page.goto(app);
      await expect(page).toHaveURL(app);
      await expect(page.locator("pre")).toContainText(`"remote-email":"${email}"`);
    }

    await page.goto(links(demo));
    await submit(page, "Sign out");
    await expect(page).toHaveURL(links(demo));

    for (const site of sites) {
      await page.goto(site);
      await expectSignedOut(page);
    }
    for (const guarded of [...sites.map((site) => `${site}members`), ...proxied, "/account"]) {
      await page.goto(guarded);
      await expect(page).toHaveURL((url) => url.origin === demo.hub && url.pathname === "/login");
      await expect(heading(page)).toHaveText("Sign in");
    }
  });
});
