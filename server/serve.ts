import type { RequestListener, Server } from "node:http";
import { config } from "@/lib/platform/config/config";
import { startServices } from "@/lib/operations/runtime/services";
import { listen } from "@/lib/platform/process/listen";
import { log } from "@/lib/platform/process/log";
import { packageRoot } from "@/lib/platform/process/package-root";
import { SECOND_MS } from "@/lib/platform/process/time";
import { closeEventStreams } from "@/lib/domain/sessions/event-stream";
import { answerDirectly } from "./direct-routes";
import { answerFast } from "./fast-path";
import { letSessionChecksGoFirst } from "./session-checks-first";
import { createHubServer, upgradesForNext } from "./http-server";
import { logConsoleOutput, pointNextAtBuild } from "./next-app";
import { acceptRequest } from "./accept-request";
import { keepHeapSmall } from "./small-heap";

const DRAIN_MS = 10 * SECOND_MS;

/** Runs the hub until a signal, or the loss of a parent that started it with an IPC channel, ends the process. */
export async function serve({ dev }: { dev: boolean }): Promise<void> {
  Object.assign(process.env, { NODE_ENV: dev ? "development" : "production", NEXT_TELEMETRY_DISABLED: "1" });
  if (!dev) {
    keepHeapSmall();
    pointNextAtBuild();
  }
  // A failure to start is explained in plain words, so the console is given back first.
  await serveUntilStopped(dev).finally(dev ? undefined : logConsoleOutput());
  process.exit(0);
}

async function serveUntilStopped(dev: boolean): Promise<void> {
  const { PORT, HOST, FOYER_ORIGIN } = config();
  const server = createHubServer();
  const toldToStop = new Promise((resolve) => {
    for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "disconnect"]) process.on(event, resolve);
  });

  // One after the other: loading Next.js blocks the event loop, on a busy machine past the database's time limit.
  const { default: next } = await import("next");
  const services = await startServices();
  try {
    const app = next({ dev, dir: packageRoot(), httpServer: upgradesForNext(server, dev), port: PORT });
    await app.prepare();
    const handle = app.getRequestHandler();
    const answerSlowly: RequestListener = (request, response) => {
      // In development they are left to Next.js, which reloads them.
      if (!dev && answerDirectly(request, response)) return;
      handle(request, response).catch((error: unknown) => {
        log().error({ error }, "unexpected error");
        response.destroy();
      });
    };
    server.on("request", (request, response) => {
      if (answerFast(request, response) || !acceptRequest(request, response)) return;
      letSessionChecksGoFirst(() => answerSlowly(request, response));
    });

    await listen(server, PORT, HOST);
    log().info({ origin: FOYER_ORIGIN.origin, host: HOST, port: PORT }, "ready");
    if (process.connected) process.send?.("ready");
    await toldToStop;
    await drain(server);
  } finally {
    await services.stop();
  }
}

/** Stops taking connections and lets the requests in flight finish. */
async function drain(server: Server): Promise<void> {
  log().info("draining");
  server.prependListener("request", (_request, response) => response.setHeader("connection", "close"));
  const closed = new Promise((resolve) => server.close(resolve));
  // Again and again, since a request in flight may yet open a stream or leave its connection idle.
  const sweep = setInterval(() => {
    closeEventStreams();
    server.closeIdleConnections();
  }, 50);
  const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}
