import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer, request, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { text } from "node:stream/consumers";
import { findProgram } from "@/scripts/programs";
import type { Demo } from "./demo";
import { test as base, expect } from "./fixtures";
import { freePorts, inProject, temporaryFolder } from "./program";

export const PROXIES = ["nginx", "caddy"] as const;
type Name = (typeof PROXIES)[number];

export const TRUSTING_LOOPBACK = { FOYER_TRUSTED_PROXIES: "127.0.0.1" };

interface Places {
  sibling: string;
  mapped: string;
  port: number;
  hubPort: number;
  appPort: number;
}

/** The page's two blocks for this proxy, with nothing changed but hosts, ports and TLS. */
function printedBlocks(name: Name, { sibling, mapped, port, hubPort, appPort }: Places) {
  const page = readFileSync(inProject("docs/forward-auth.md"), "utf8");
  const blocks = [...page.matchAll(new RegExp(`^\`\`\`${name}\\w*\n(.*?)^\`\`\`$`, "gms"))];
  expect(blocks).toHaveLength(2);
  return blocks
    .map(([, block]) => block)
    .join("\n")
    .replace(/^ *ssl_.*\n/gm, "")
    .replace(/127\.0\.0\.1:(3000|8080)/g, (_, old) => `127.0.0.1:${old === "3000" ? hubPort : appPort}`)
    .replaceAll("listen 443 ssl", `listen 127.0.0.1:${port}`)
    .replace(/^wiki\./gm, "http://wiki.")
    .replace(/(server_name )?wiki\.example\.(com|org)/g, (_, directive, ending) => {
      const host = ending === "com" ? sibling : mapped;
      return directive ? directive + host : `${host}:${port}`;
    });
}

const LAUNCH: Record<Name, (folder: string, blocks: string) => { config: string; args: string[] }> = {
  nginx: (folder, blocks) => ({
    config: `daemon off; master_process off; pid ${folder}/pid; events {}
http {
access_log off;
${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${folder}/${kind};`).join("\n")}
${blocks}
}`,
    args: ["-e", "stderr", "-p", folder, "-c", `${folder}/config`],
  }),
  caddy: (folder, blocks) => ({
    config: `{\nadmin off\nauto_https off\ndefault_bind 127.0.0.1\n}\n${blocks}`,
    args: ["run", "--adapter", "caddyfile", "--config", `${folder}/config`],
  }),
};

/** Unlike fetch, this can set Host. */
export async function send(url: string, headers: Record<string, string> = {}, body?: string) {
  const { host, port, pathname, search } = new URL(url);
  const method = body === undefined ? "GET" : "POST";
  const target = { host: "127.0.0.1", port, path: pathname + search, agent: false };
  const outgoing = request({ ...target, method, headers: { host, ...headers } }).end(body);
  const [response] = (await once(outgoing, "response")) as [IncomingMessage];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

/** Knows nothing of Foyer, and answers with what it was sent. */
async function startApp() {
  const received: string[] = [];
  const server = createServer(async (request, response) => {
    const { url, headers } = request;
    received.push(url!);
    response.setHeader("content-type", "text/plain");
    response.end(JSON.stringify({ url, headers, body: await text(request) }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, received, appPort: (server.address() as AddressInfo).port };
}

async function startProxy(name: Name, demo: Demo, label: string, stops: (() => unknown)[]) {
  const program = findProgram(name);
  base.skip(!program && process.env.CI !== "true", `${name} is not installed.`);
  if (!program) throw new Error(`${name} is not installed, and CI must run its tests.`);

  const { server, received, appPort } = await startApp();
  stops.push(() => server.close().closeAllConnections());
  const hosts = { sibling: `${label}.foyer.localhost`, mapped: `${label}.localhost` };
  const port = await freePorts();
  const folder = temporaryFolder();
  const { config, args } = LAUNCH[name](
    folder,
    printedBlocks(name, { ...hosts, port, appPort, hubPort: demo.hubPort }),
  );
  writeFileSync(path.join(folder, "config"), config);

  const env = {
    HOME: folder,
    XDG_CONFIG_HOME: folder,
    XDG_DATA_HOME: folder,
  } as unknown as NodeJS.ProcessEnv;
  const child = spawn(program, args, { env, stdio: ["ignore", "ignore", "pipe"] });
  let output = "";
  child.stderr.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close");
  stops.push(() => (child.kill("SIGKILL"), ended));

  const origins = { sibling: `http://${hosts.sibling}:${port}`, mapped: `http://${hosts.mapped}:${port}` };
  const state = () =>
    send(origins.sibling).then(
      () => "answering",
      () => output,
    );
  await expect.poll(state).toBe("answering");
  return { ...origins, hosts: Object.values(hosts), received };
}

export type Proxy = Awaited<ReturnType<typeof startProxy>>;

/** `runProxy(name, label)` runs the real program until the test ends, on LABEL.foyer.localhost and LABEL.localhost. */
export const test = base.extend<{ runProxy: (name: Name, label: string, hub?: Demo) => Promise<Proxy> }>({
  runProxy: async ({ demo }, use) => {
    const stops: (() => unknown)[] = [];
    await use((name, label, hub = demo) => startProxy(name, hub, label, stops));
    for (const stop of stops) await stop();
  },
});
