import { once } from "node:events";
import { request, type IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { startApp } from "@/test/proxies/app";
import { documentedBlocks, isSkipped, movedTo, releasedBlocks, runProgram } from "@/test/proxies/programs";
import type { Demo } from "./demo";
import { test as base } from "./fixtures";
import { freePorts } from "./program";

export const PROXIES = ["nginx", "caddy"] as const;
type Name = (typeof PROXIES)[number];

export const TRUSTING_LOOPBACK = { FOYER_TRUSTED_PROXIES: "127.0.0.1" };

/** Unlike fetch, this can set Host. */
export async function send(url: string, headers: Record<string, string> = {}, body?: string) {
  const { host, port, pathname, search } = new URL(url);
  const method = body === undefined ? "GET" : "POST";
  const target = { host: "127.0.0.1", port, path: pathname + search, agent: false };
  const outgoing = request({ ...target, method, headers: { host, ...headers } }).end(body);
  const [response] = (await once(outgoing, "response")) as [IncomingMessage];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

/** The demo is on http, and so are its sites. */
const withoutTls = (blocks: string) =>
  blocks
    .replace(/^ *ssl_.*\n/gm, "")
    .replaceAll(" ssl;", ";")
    .replace(/^wiki\./gm, "http://wiki.");

async function startProxy(
  name: Name,
  label: string,
  demo: Demo,
  isReleased: boolean,
  stops: (() => unknown)[],
) {
  base.skip(isSkipped(name), `${name} is not installed.`);
  const app = await startApp();
  stops.push(app.stop);
  const hosts = { sibling: `${label}.foyer.localhost`, mapped: `${label}.localhost` };
  const port = await freePorts();
  const blocks = withoutTls(isReleased ? releasedBlocks(name) : documentedBlocks(name).join("\n"));
  const config = movedTo(blocks, { ...hosts, port, appPort: app.port, hubPort: demo.hubPort });
  stops.push((await runProgram(name, config, port)).stop);

  const origins = { sibling: `http://${hosts.sibling}:${port}`, mapped: `http://${hosts.mapped}:${port}` };
  return { ...origins, hosts: Object.values(hosts), received: app.received };
}

export type Proxy = Awaited<ReturnType<typeof startProxy>>;
type RunProxy = (name: Name, label: string, options?: { hub?: Demo; isReleased?: boolean }) => Promise<Proxy>;

/**
 * `runProxy(name, label)` runs the real program with the blocks of docs/forward-auth.md until the test ends, on
 * LABEL.foyer.localhost and LABEL.localhost.
 */
export const test = base.extend<{ runProxy: RunProxy }>({
  runProxy: async ({ demo }, use) => {
    const stops: (() => unknown)[] = [];
    await use((name, label, { hub = demo, isReleased = false } = {}) =>
      startProxy(name, label, hub, isReleased, stops),
    );
    for (const stop of stops) await stop();
  },
});
