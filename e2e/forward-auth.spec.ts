import type { Page } from "@playwright/test";
import { expectAccessible } from "./support/accessibility";
import { startDemo } from "./support/demo";
import { expect } from "./support/fixtures";
import { inProject } from "./support/program";
import { PROXIES, send, test, TRUSTING_LOOPBACK } from "./support/proxies";
import { registerSite, uniqueLabel } from "./support/sites";
import {
  acceptTerms,
  heading,
  link,
  pressGoogleButton,
  section,
  signIn,
  submit,
  withReturnTo,
} from "./support/steps";

test.use({ settings: TRUSTING_LOOPBACK });

const KINDS = ["sibling", "mapped"] as const;

const shown = async (page: Page) => JSON.parse(await page.locator("pre").innerText());

/** Visits the origin, so that a mapped host has its handoff, and gives the browser's Cookie header for it. */
async function cookiesFor(page: Page, origin: string) {
  await page.goto(origin);
  const cookies = await page.context().cookies(origin.replace("http:", "https:"));
  expect(cookies).not.toEqual([]);
  return cookies.map(({ name, value }) => `${name}=${value}`).join("; ");
}

const greetingOverWebSocket = (page: Page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => {
        const socket = new WebSocket(`ws://${location.host}/socket`);
        socket.onmessage = ({ data }) => resolve(data);
        socket.onerror = () => resolve("failed");
      }),
  );

for (const name of PROXIES) {
  test.describe(name, () => {
    for (const kind of KINDS) {
      test(`brings a visitor of a ${kind} host back to the deep link, and signs out by a link`, async ({
        page,
        demo,
        email,
        runProxy,
      }) => {
        const label = uniqueLabel();
        const wiki = await runProxy(name, label);
        await registerSite(demo, label, wiki.hosts);
        const deepLink = "/a%20b/%C3%BC?x=1&y=%26%3D%2525&z=a+b&site=studio";

        await page.goto(wiki[kind] + deepLink);
        expect(wiki.received).toEqual([]);
        await pressGoogleButton(page, email);
        await acceptTerms(page);
        await expect(page).toHaveURL(wiki[kind] + deepLink);
        expect(await shown(page)).toMatchObject({
          url: deepLink,
          headers: {
            "remote-user": (await demo.user(email)).id,
            "remote-email": email,
            "remote-groups": "subscriber",
          },
        });

        await page.goto(withReturnTo("/logout", wiki[kind]));
        await submit(page, "Sign out");
        await expect(heading(page)).toHaveText("Sign in");
      });
    }

    test("gives the app the hub's headers, the body and its own cookies, and nothing forged", async ({
      page,
      demo,
      email,
      runProxy,
    }) => {
      const label = uniqueLabel();
      const wiki = await runProxy(name, label);
      await registerSite(demo, label, wiki.hosts);
      await signIn(page, email);
      const hostile = 'Zoë\r\nRemote-Groups: admin "$host" {http.request.host} 100% 名';
      const { id } = await demo.user(email);
      await demo.sql(`UPDATE "User" SET name = $1 WHERE id = $2`, [hostile, id]);
      const names = [
        "Remote-User",
        "Remote-Email",
        "Remote-Name",
        "Remote-Groups",
        "Remote_User",
        "X-Forwarded-Host",
      ];
      const forged = Object.fromEntries(names.map((header) => [header, "forged"]));

      for (const kind of KINDS) {
        expect((await send(wiki[kind], forged)).status).toBe(302);
        const ours = await cookiesFor(page, wiki[kind]);
        const cookie = `first=a%2Bb+c; ${ours}; ${ours}; last=2`;
        const reply = await send(`${wiki[kind]}/save%20it?a=b+c`, { ...forged, cookie }, "a body");
        expect(reply.body).not.toContain("forged");
        const { headers, body } = JSON.parse(reply.body);
        expect(body).toBe("a body");
        expect(headers).toMatchObject({
          "remote-user": id,
          "remote-groups": "subscriber",
          cookie: "first=a%2Bb+c; last=2",
        });
        expect(headers["remote-name"]).toMatch(/^[ -~]+$/);
        expect(decodeURIComponent(headers["remote-name"])).toBe(hostile);
      }
    });

    test("serves a page's WebSocket, and lets its images fail cleanly after the session", async ({
      page,
      demo,
      email,
      runProxy,
    }) => {
      const label = uniqueLabel();
      const wiki = await runProxy(name, label);
      await registerSite(demo, label, wiki.hosts);
      await signIn(page, email);
      await page.goto(wiki.mapped);
      expect(await greetingOverWebSocket(page)).toBe(email);
      await demo.sql(`DELETE FROM "Session" WHERE "userId" = $1`, [(await demo.user(email)).id]);
      await expect.poll(() => page.evaluate(async () => (await fetch("/")).status)).toBe(401);
      await page.evaluate(() =>
        Promise.allSettled(
          Array.from({ length: 150 }, (_, index) =>
            Object.assign(new Image(), { src: `/${index}.png` }).decode(),
          ),
        ),
      );
      expect((await page.context().cookies()).filter(({ name }) => name.includes("handoff"))).toEqual([]);
      await page.reload();
      await expect(heading(page)).toHaveText("Sign in");
    });

    test("lets someone who picked the wrong account switch", async ({ page, demo, email, runProxy }) => {
      const label = uniqueLabel();
      const wiki = await runProxy(name, label);
      const api = await registerSite(demo, label, wiki.hosts, "members_only");
      await signIn(page, email);
      await api.setMember(email, "editor");
      await page.context().clearCookies();
      await signIn(page, `wrong-${email}`);

      const deepLink = `${wiki.mapped}/a?b=c`;
      expect((await page.goto(deepLink))?.status()).toBe(403);
      await expect(page.getByText(`You are signed in as wrong-${email}.`)).toBeVisible();
      await link(page, "Use another account").click();
      await submit(page, "Sign out");
      await pressGoogleButton(page, email);
      await expect(page).toHaveURL(deepLink);
      expect((await shown(page)).headers["remote-email"]).toBe(email);
    });

    test("lets nobody in once the hub has stopped", async ({ otherBrowser, email, runProxy }) => {
      test.slow(true, "It starts a demo of its own.");
      const label = uniqueLabel();
      const { demo, program } = await startDemo(TRUSTING_LOOPBACK);
      try {
        const wiki = await runProxy(name, label, { hub: demo });
        await registerSite(demo, label, wiki.hosts);
        const page = await otherBrowser({ baseURL: demo.hub });
        await signIn(page, email);
        const cookie = `${await cookiesFor(page, wiki.sibling)}; ${await cookiesFor(page, wiki.mapped)}`;
        await page.close();
        const statuses = () =>
          Promise.all(KINDS.map(async (kind) => (await send(`${wiki[kind]}/secret`, { cookie })).status));
        expect(await statuses()).toEqual([200, 200]);

        await program.stop();
        expect(await statuses()).toEqual(name === "nginx" ? [500, 500] : [502, 502]);
        expect(wiki.received.filter((url) => url === "/secret")).toHaveLength(2);
      } finally {
        await program.stop();
      }
    });
  });
}

test("the first release's Caddy block, which sends Upgrade to the hub, opens a WebSocket", async ({
  page,
  email,
  runProxy,
}) => {
  const wiki = await runProxy("caddy", uniqueLabel(), { isReleased: true });
  await signIn(page, email);
  await page.goto(wiki.sibling);
  expect(await greetingOverWebSocket(page)).toBe(email);
});

test("the console shows a site's configuration for each proxy", async ({ page, demo }) => {
  const label = uniqueLabel();
  await registerSite(demo, label, [`${label}.localhost`]);
  await signIn(page, "admin@gmail.com", { landing: `/admin/sites/${label}` });
  const proxies = section(page, "Guard an app with a proxy");
  await expect(proxies.locator("summary")).toHaveText(["nginx", "Caddy", "Traefik", "HAProxy"]);
  await proxies.getByText("HAProxy", { exact: true }).click();
  await expect(proxies.locator("pre").last()).toContainText(`server hub 127.0.0.1:${demo.hubPort}`);
  await expect(proxies.locator("pre").last()).toContainText(inProject("public/haproxy.lua"));
  await expectAccessible(page, "admin-site-proxy");
});
