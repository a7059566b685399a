import { createServer, ServerResponse, type IncomingMessage, type Server } from "node:http";
import type { Socket } from "node:net";
import { SECOND_MS } from "@/lib/platform/process/time";

// A 4 KiB return URL triples when encoded, and comes again as the referrer.
const MAX_HEADER_BYTES = 64 * 1024;
// The proxy must close an idle connection first, or a request can meet one that is closing. Caddy keeps them
// for 120 s, Traefik for 90 s and Google's load balancer for 600 s.
const KEEP_ALIVE_MS = 620 * SECOND_MS;

/** What a server needs behind a proxy, whether we made it or `next start` did. */
export function suitProxies(server: Server): Server {
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  // Node would drop the headers after the first thousand, and a visitor could push out those that the proxy adds.
  server.maxHeadersCount = 0;
  return server;
}

export function createHubServer(): Server {
  return suitProxies(createServer({ maxHeaderSize: MAX_HEADER_BYTES, requestTimeout: 30 * SECOND_MS }));
}

/**
 * A server that never listens, for Next.js to wait for WebSockets on. On the real one it would take every request
 * that has an Upgrade header, such as a proxy's check of an app's WebSocket. It needs only its own, for hot reload.
 */
export function upgradesForNext(server: Server, dev: boolean): Server {
  const forNext = createServer();
  if (!dev) return forNext;
  server.on("upgrade", (request: IncomingMessage, socket: Socket, head: Buffer) => {
    if (request.url?.startsWith("/_next/")) return void forNext.emit("upgrade", request, socket, head);
    const response = new ServerResponse(request);
    response.shouldKeepAlive = false;
    response.assignSocket(socket.on("error", () => socket.destroy()));
    server.emit(
      "request",
      request,
      response.once("finish", () => socket.end()),
    );
  });
  return forNext;
}
