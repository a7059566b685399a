import { randomBytes } from "node:crypto";
import { chromium, expect, type Page } from "@playwright/test";
import { mkdirSync, writeFileSync } from "node:fs";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { hashToken } from "@/lib/platform/crypto/tokens";
import config from "@/playwright.config";
import { siteApi } from "@/site-kit/src/index";
import type { Demo } from "./demo";
import type { Guard } from "./guard";
import { temporaryFolder } from "./program";

export const uniqueLabel = () => `site-${randomBytes(4).toString("hex")}`;

/** A page of the sample app on any host. */
export const onHost = (demo: Demo, host: string, page = "/") => `http://${host}:${demo.hubPort + 1}${page}`;
export const links = (demo: Demo, page = "/") => onHost(demo, "links.localhost", page);

/** Registers a site, waits until the hub knows it, and gives the kit's client for its key. */
export async function registerSite(demo: Demo, slug: string, hosts: string[], policy = "open") {
  const siteKey = `foyer_sk_${randomBytes(32).toString("base64url")}`;
  await demo.sql(
    `WITH site AS (INSERT INTO "Site" (id, slug, name, policy) VALUES (gen_random_uuid(), $1, $1, $2) RETURNING id),
       hosts AS (INSERT INTO "SiteHost" (host, "siteId") SELECT unnest($3::text[]), id FROM site)
     INSERT INTO "SiteKey" (hash, "siteId", hint) SELECT $4, id, '' FROM site`,
    [slug, policy, hosts, hashToken(siteKey)],
  );
  const api = siteApi({ hubOrigin: demo.hub, siteKey, timeoutMs: 30_000 });
  await expect(() => api.site()).toPass();
  return api;
}

/** The pages that the browser asks for from now on, each step of a redirect included. */
export function recordNavigations(page: Page) {
  const urls: URL[] = [];
  page.on("request", (request) => request.isNavigationRequest() && urls.push(new URL(request.url())));
  return urls;
}

const COOKIE_SETTINGS = {
  "third-party": { cookie_controls_mode: 1 },
  all: { default_content_setting_values: { cookies: 2 } },
};

/** Chromium with cookies blocked in its own settings, which only a profile on disk has. */
export async function withCookiesBlocked(
  which: keyof typeof COOKIE_SETTINGS,
  { demo, guard }: { demo: Demo; guard: Guard },
  use: (page: Page) => Promise<void>,
) {
  const folder = temporaryFolder();
  mkdirSync(path.join(folder, "Default"));
  writeFileSync(
    path.join(folder, "Default/Preferences"),
    JSON.stringify({ profile: COOKIE_SETTINGS[which] }),
  );
  const context = await chromium.launchPersistentContext(folder, {
    ...config.use!.launchOptions,
    baseURL: demo.hub,
  });
  try {
    await use(await (await guard.watch(context)).newPage());
  } finally {
    await context.close();
  }
}

/** Asks a server, because Playwright reports a request's cookies whether or not the browser sent them. */
export async function sendsThirdPartyCookies(page: Page) {
  const received = new Map<string, string | undefined>();
  const server = createServer((request, response) => {
    received.set(request.url!, request.headers.cookie);
    response
      .writeHead(200, { "content-type": "text/html", "set-cookie": "probe=1; SameSite=None; Secure" })
      .end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  try {
    for (const place of ["first", "first", "second"])
      await page.goto(`http://${place}.localhost:${port}/${place}`);
    expect(received.get("/first")).toBe("probe=1");
    await page.evaluate(async (url) => {
      await fetch(url, { mode: "no-cors", credentials: "include" });
    }, `http://first.localhost:${port}/across`);
    return received.get("/across") !== undefined;
  } finally {
    server.close().closeAllConnections();
  }
}
