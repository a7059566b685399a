import { execFileSync } from "node:child_process";
import { once } from "node:events";
import type { IncomingMessage, OutgoingHttpHeaders } from "node:http";
import { request } from "node:https";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, beforeEach, vi } from "vitest";
import { freePorts } from "@/e2e/support/program";
import { SITE_COOKIE } from "@/lib/domain/sessions/cookies";
import type { Client } from "@/test/client";
import type { useHub } from "@/test/hub";
import { addSite } from "@/test/site-api";
import { startApp } from "./app";
import { runProgram, type Places, type Program } from "./programs";

export const KINDS = ["sibling", "mapped"] as const;
export type Kind = (typeof KINDS)[number];

export const NAVIGATION = { "sec-fetch-mode": "navigate", "sec-fetch-dest": "document", accept: "text/html" };
export const IMAGE = { "sec-fetch-mode": "no-cors", "sec-fetch-dest": "image" };
export const PREFLIGHT = { origin: "https://shop.example.test", "access-control-request-method": "POST" };

interface Send {
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Buffer;
  localAddress?: string;
}

const MAKE_PEM =
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -keyout - -subj /CN=test";

/** A members-only site's app behind a real proxy with TLS, for the tests of one `describe`. */
export function useGuardedApp(
  hub: ReturnType<typeof useHub>,
  name: Program,
  configure: (places: Places & { slug: string }) => Promise<string> | string,
) {
  let proxy: Awaited<ReturnType<typeof runProgram>> | undefined;
  const guarded = {
    port: 0,
    site: undefined as unknown as Awaited<ReturnType<typeof addSite>>,
    app: undefined as unknown as Awaited<ReturnType<typeof startApp>>,
    origin: (kind: Kind) => `https://${guarded.site[kind]}:${guarded.port}`,

    /** The path goes out as it is written. The caller ends the request. */
    open(kind: Kind, path: string, { method, headers, localAddress }: Send = {}) {
      const { port, site } = guarded;
      const tls = { servername: site[kind], rejectUnauthorized: false };
      const target = { host: "127.0.0.1", port, path, localAddress, agent: false, maxHeaderSize: 64 * 1024 };
      return request({ ...target, ...tls, method, headers: { host: `${site[kind]}:${port}`, ...headers } });
    },

    async send(kind: Kind, path: string, options: Send = {}) {
      const outgoing = guarded.open(kind, path, options).end(options.body);
      const [response] = (await once(outgoing, "response")) as [IncomingMessage];
      const body = await text(response);
      const json = body.startsWith("{") ? JSON.parse(body) : undefined;
      return { status: response.statusCode, headers: response.headers, body, json };
    },

    /** The Cookie header that this browser has on that host. */
    cookieOf: async (browser: Client, kind: Kind) =>
      kind === "mapped"
        ? `${SITE_COOKIE}=${await guarded.site.tokenFor(browser)}`
        : browser.cookieHeader.match(/__Secure-foyer-session=[^;]+/)![0],
  };

  beforeAll(async () => {
    guarded.site = await addSite(hub, "members-only");
    guarded.app = await startApp();
    guarded.port = await freePorts();
    const { site, port, app } = guarded;
    const config = await configure({ ...site, port, hubPort: hub.port, appPort: app.port });
    const pem = execFileSync("openssl", MAKE_PEM.split(" "), { encoding: "utf8", stdio: "pipe" });
    proxy = await runProgram(name, config, port, pem);
    // Caddy listens before it has made its certificates.
    for (const kind of KINDS) await vi.waitFor(() => guarded.send(kind, "/"), 30_000);
  });
  beforeEach(() => void guarded.app.received.splice(0));
  afterAll(async () => {
    await proxy?.stop();
    guarded.app.stop();
  });
  return guarded;
}
