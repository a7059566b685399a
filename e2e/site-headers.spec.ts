// Sites with the headers that hardening guides advise.
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import type { Page } from "@playwright/test";
import express from "express";
import { signOutUrl } from "@/site-kit/src/index";
import { foyerRoutes, fromNode, requireCapability, requireSignIn } from "@/site-kit/src/node";
import { test as base, expect } from "./support/fixtures";
import { registerSite, uniqueLabel } from "./support/sites";
import { button, expectSignedOut, heading, link, signIn } from "./support/steps";

type Setter = "the app" | "a proxy";

const hardened = (hub: string) => ({
  "content-security-policy": `default-src 'self' ${hub}; form-action 'self'; frame-ancestors 'none'`,
  "referrer-policy": "no-referrer",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
  "cross-origin-resource-policy": "same-origin",
});

const test = base.extend<{ startSite: (mapped: boolean, setter: Setter) => Promise<string> }>({
  startSite: async ({ demo, guard }, use) => {
    const stops: (() => void)[] = [];
    await use(async (mapped, setter) => {
      const label = uniqueLabel();
      const host = mapped ? `${label}.localhost` : `${label}.foyer.localhost`;
      const { key } = await (await registerSite(demo, label, [host])).rotateKey();
      const options = { hubOrigin: demo.hub, siteKey: key, mapped, timeoutMs: 30_000 };
      const server = express()
        .use((_request, response, next) => {
          const { writeHead } = response;
          // A proxy has the last word, also over the kit's own pages, and the kit cannot see it.
          if (setter === "a proxy")
            response.writeHead = ((status: number) =>
              writeHead.call(response.set(hardened(demo.hub)), status)) as never;
          else response.set(hardened(demo.hub));
          next();
        })
        .use(foyerRoutes(options))
        .get("/edit", requireCapability("edit_posts", options))
        .get("/members", requireSignIn(options), (request, response) => {
          const action = signOutUrl(fromNode(request), options);
          response.send(`<form method="post" action="${action}"><button>Sign out</button></form>`);
        })
        .get("/plain", (_request, response) => {
          const script = `<script src="${demo.hub}/foyer.js" crossorigin defer></script>`;
          response.send(`<div data-foyer-sign-in data-provider="google apple"></div>${script}`);
        })
        .listen(0, "127.0.0.1");
      await once(server, "listening");
      stops.push(() => server.close().closeAllConnections());
      return `http://${host}:${(server.address() as AddressInfo).port}`;
    });
    for (const stop of stops) stop();
    // These sites' policy does stop forms and inline styles. What counts is where the person gets to.
    guard.problems.splice(0, Infinity, ...guard.problems.filter((problem) => !problem.startsWith("CSP")));
  },
});

/** Playwright would wait for the navigation that the policy stops. */
const press = (page: Page, name: string) => button(page, name).click({ noWaitAfter: true });

test("a sibling's sign-out, stopped by form-action, goes on to the hub's page", async ({
  page,
  email,
  startSite,
}) => {
  const plain = `${await startSite(false, "the app")}/plain`;
  await signIn(page, email, { landing: plain });
  await press(page, "Sign out");
  await expect(heading(page)).toHaveText("Sign out");
  await press(page, "Sign out");
  await expect(page).toHaveURL(plain);
  await expectSignedOut(page);

  const apple = link(page, "Continue with Apple");
  await expect(apple.locator("img")).not.toHaveJSProperty("naturalWidth", 0);
  expect([(await apple.boundingBox())!.height, (await apple.locator("img").boundingBox())!.height]).toEqual([
    40, 40,
  ]);
});

test("a mapped site's own form signs out of a guarded page", async ({ page, email, startSite }) => {
  await signIn(page, email, { landing: `${await startSite(true, "the app")}/members` });
  await press(page, "Sign out");
  await expect(heading(page)).toHaveText("Sign in");
});

test("a mapped site's 403 page switches the account under a proxy's headers", async ({
  page,
  email,
  startSite,
}) => {
  await signIn(page, email, { landing: `${await startSite(true, "a proxy")}/edit` });
  await press(page, "Use another account");
  await expect(heading(page)).toHaveText("Sign in");
});

test("a sibling's 403 page has a link that a proxy's headers do not stop", async ({
  page,
  email,
  startSite,
}) => {
  await signIn(page, email, { landing: `${await startSite(false, "a proxy")}/edit` });
  await link(page, "Sign out").click();
  await press(page, "Sign out");
  await expect(heading(page)).toHaveText("Sign in");
});
