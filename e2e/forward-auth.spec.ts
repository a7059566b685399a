import type { Page } from "@playwright/test";
import { startDemo } from "./support/demo";
import { expect } from "./support/fixtures";
import { PROXIES, send, test, TRUSTING_LOOPBACK } from "./support/proxies";
import { registerSite, uniqueLabel } from "./support/sites";
import { acceptTerms, heading, pressGoogleButton, signIn, submit, withReturnTo } from "./support/steps";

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

    test("refuses a non-member, whichever site the request names", async ({
      page,
      demo,
      email,
      runProxy,
    }) => {
      const label = uniqueLabel();
      const wiki = await runProxy(name, label);
      const api = await registerSite(demo, label, wiki.hosts, "members_only");
      await signIn(page, email);
      const open = "studio.foyer.localhost";

      for (const kind of KINDS) {
        const cookie = await cookiesFor(page, wiki[kind]);
        expect((await send(wiki[kind], { cookie })).status).toBe(403);
        expect((await send(`${wiki[kind]}/?site=${open}`, { cookie, "x-forwarded-host": open })).status).toBe(
          403,
        );
        await send(wiki[kind], { cookie, host: open });
        for (const path of ["/auth/foyer/..%2f..%2fsecret", "/auth/foyer/%2e%2e%2f%2e%2e%2fsecret"])
          await send(wiki[kind] + path, { cookie });
      }
      expect(wiki.received).toEqual([]);

      await api.setMember(email, "editor");
      for (const kind of KINDS) {
        await page.goto(wiki[kind]);
        expect((await shown(page)).headers["remote-groups"]).toBe("editor");
      }
    });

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

    test("sends a long link to the sign-in whole", async ({ demo, runProxy }) => {
      const wiki = await runProxy(name, uniqueLabel());
      const long = `${wiki.sibling}/?${"a=/&".repeat(900)}`;
      const { headers } = await send(long);
      expect(headers.location).toBe(withReturnTo(`${demo.hub}/login`, long));
    });

    test("lets nobody in once the hub has stopped", async ({ otherBrowser, email, runProxy }) => {
      test.slow(true, "It starts a demo of its own.");
      const label = uniqueLabel();
      const { demo, program } = await startDemo(TRUSTING_LOOPBACK);
      try {
        const wiki = await runProxy(name, label, demo);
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
