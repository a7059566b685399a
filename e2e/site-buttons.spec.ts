// foyer.js alone: what it draws needs no hub, so the browser is handed the page, the script and the answer.
import { expect, test } from "@playwright/test";

const HUB = "https://id.example.test";
const PAGE = `<!doctype html><html lang="de"><script src="${HUB}/foyer.js" defer></script>
  <div data-foyer-sign-in data-provider="microsoft, github ../logout corp constructor"
    data-name-corp="<b>Example</b> AG" data-name-github="Other"></div>`;

for (const [kind, site, start] of [
  ["sibling", "https://studio.example.test/", (id: string) => `${HUB}/auth/${id}/start?`],
  ["mapped site", "https://studio.localhost/", (id: string) => `/auth/foyer/start?provider=${id}&`],
] as const) {
  test(`foyer.js draws each provider's button on a ${kind}`, async ({ page }) => {
    await page.route("**/*", (route) => route.abort());
    await page.route(site, (route) => route.fulfill({ contentType: "text/html", body: PAGE }));
    await page.route("**/foyer.js", (route) => route.fulfill({ path: "public/foyer.js" }));
    await page.route("**/api/session*", (route) =>
      route.fulfill({ status: 401, json: { error: { code: "UNAUTHENTICATED", message: "" } } }),
    );
    await page.goto(site);

    const links = page.getByRole("link");
    await expect(links).toHaveText([
      "Mit Microsoft anmelden",
      "Weiter mit GitHub",
      "Weiter mit <b>Example</b> AG",
      "Weiter mit constructor",
    ]);
    expect(await links.evaluateAll((all) => all.map((link) => link.getAttribute("href")))).toEqual(
      ["microsoft", "github", "corp", "constructor"].map(
        (id) => `${start(id)}return_to=${encodeURIComponent(site)}`,
      ),
    );
    expect(
      await page.locator("img").evaluateAll((all) => all.map((mark) => mark.getAttribute("src"))),
    ).toEqual([`${HUB}/brand/microsoft.svg`, `${HUB}/brand/github.svg`]);
  });
}
