import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { afterAll, afterEach, beforeAll } from "vitest";
import { startInbox } from "@/demo/inbox/inbox";
import { simulateProvidersFor, withInbox } from "@/demo/providers";
import { demoEnvironment } from "@/demo/settings";
import { loadConfig } from "@/lib/platform/config/config";
import type { Environment } from "@/lib/platform/config/environment";
import { db } from "@/lib/platform/db/client";
import { startServices } from "@/lib/operations/runtime/services";
import { answerDirectly } from "@/server/direct-routes";
import { answerFast } from "@/server/fast-path";
import { createHubServer } from "@/server/http-server";
import { acceptRequest } from "@/server/accept-request";
import { Client } from "./client";
import { createDatabase } from "./database";
import { Simulated } from "./simulated";

export const HUB = "https://id.example.test";

const routes = Object.entries(import.meta.glob("../app/**/route.ts"))
  .map(([file, load]) => {
    const source = file
      .slice("../app".length, -"/route.ts".length)
      .replace(/\[\.\.\.(\w+)\]/g, "(?<$1>.+)")
      .replace(/\[(\w+)\]/g, "(?<$1>[^/]+)");
    return {
      pattern: new RegExp(`^${source}$`),
      load,
      // As in Next.js, the later a path's first parameter comes, the earlier it is tried.
      rank: source.includes(".+")
        ? 99 - source.split("/").length
        : source.split("(").length - source.indexOf("(") / 1000,
    };
  })
  .sort((a, b) => a.rank - b.rank);

/** Stands in for Next.js's router, so that these tests need no build. Pages are for the browser tests. */
async function callRouteHandler(request: IncomingMessage, response: ServerResponse) {
  const url = new URL(request.url!, HUB);
  const route = routes.find(({ pattern }) => pattern.test(url.pathname));
  const handler = route && ((await route.load()) as Record<string, CallableFunction>)[request.method!];
  if (!handler) return response.writeHead(route ? 405 : 404).end();

  const groups = Object.entries(route.pattern.exec(url.pathname)!.groups ?? {});
  const params = Object.fromEntries(groups.map(([name, value]) => [name, decodeURIComponent(value)]));
  const gone = new AbortController();
  response.once("close", () => gone.abort());
  const body = ["GET", "HEAD"].includes(request.method!) ? undefined : Readable.toWeb(request);
  const init = {
    method: request.method,
    headers: request.headers,
    body,
    duplex: "half",
    signal: gone.signal,
  };
  const answer: Response = await handler(new Request(url, init as RequestInit), {
    params: Promise.resolve(params),
  });
  response.writeHead(answer.status, {
    ...Object.fromEntries(answer.headers),
    "set-cookie": answer.headers.getSetCookie(),
  });
  await pipeline(answer.body ?? [], response).catch(() => undefined);
}

export async function listenOnLoopback(server: Server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/**
 * A hub inside the test's process for one test file: its own PostgreSQL database, real SMTP, the simulator,
 * and the demo's settings with `settings` laid over them.
 */
export function useHub(settings: Environment = {}) {
  const hub = {
    port: 0,
    environment: {} as Environment,
    simulated: undefined as unknown as Simulated,
    browser: () => new Client(hub.port, HUB),
    app: () => new Client(hub.port, HUB, "app"),
    /** Changes settings until the end of the test. */
    configure: (changes: Environment) => loadConfig({ ...hub.environment, ...changes }),
    /** A browser signed in with Google, as a new person unless the claims name one. */
    async signedIn(claims: object = {}) {
      const browser = hub.browser();
      const reply = await hub.simulated.pressGoogleButton(browser, claims);
      if (!reply.json?.user) throw new Error(`The sign-in failed: ${reply.text}`);
      return Object.assign(browser, { user: reply.json.user });
    },
  };
  const closers: (() => unknown)[] = [];

  beforeAll(async () => {
    const folder = mkdtempSync(path.join(tmpdir(), "foyer-hub-"));
    const inbox = await startInbox({ smtpPort: 0 });
    const outside = createServer();
    const server = createHubServer().on("request", (request, response) => {
      if (answerFast(request, response) || !acceptRequest(request, response)) return;
      if (!answerDirectly(request, response)) void callRouteHandler(request, response);
    });
    hub.simulated = new Simulated(await listenOnLoopback(outside));
    hub.port = await listenOnLoopback(server);
    const simulatorOrigin = `http://accounts.localhost:${hub.simulated.port}`;
    hub.environment = {
      ...demoEnvironment({ FOYER_DATA_DIR: folder }, inbox.smtpPort),
      PORT: String(hub.port),
      FOYER_ORIGIN: HUB,
      FOYER_COOKIE_DOMAIN: "example.test",
      FOYER_SIMULATOR_URL: simulatorOrigin,
      FOYER_ADDRESS_LIMIT_FACTOR: "1",
      FOYER_LOG_LEVEL: "silent",
      DATABASE_URL: await createDatabase(),
      ...settings,
    };
    outside.on(
      "request",
      withInbox(await simulateProvidersFor(hub.configure({}), simulatorOrigin), inbox.listener),
    );
    const services = await startServices();
    // Loading the sign-in code and Prisma's query compiler blocks the process. On a busy machine that would
    // run the first request's database connection out of time.
    await import("@/lib/flows/routes/provider-routes");
    await db().user.count();
    closers.push(
      ...[server, outside].map((each) => () => each.close().closeAllConnections()),
      () => services.stop(),
      () => inbox.close(),
      () => rmSync(folder, { recursive: true }),
    );
  });
  afterEach(() => void hub.configure({}));
  afterAll(async () => {
    for (const close of closers) await close();
  });
  return hub;
}
