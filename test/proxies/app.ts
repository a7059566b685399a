import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

// RFC 6455, section 1.3.
const WEBSOCKET_GUID = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

/** Knows nothing of Foyer. It answers with what it was sent, and has a few paths that do more. */
export async function startApp() {
  const received: string[] = [];
  const streams: ServerResponse[] = [];
  const server = createServer({ maxHeaderSize: 64 * 1024 }, async (request, response) => {
    const { url, method, headers } = request;
    received.push(url!);
    if (url === "/events") {
      streams.push(response);
      return response.writeHead(200, { "content-type": "text/event-stream" }).write("data: first\n\n");
    }
    if (url!.startsWith("/status/")) return response.writeHead(Number(url!.slice(8))).end("the app's own");
    if (headers.origin) {
      response.setHeader("access-control-allow-origin", headers.origin);
      response.setHeader("access-control-allow-credentials", "true");
      response.setHeader("access-control-allow-headers", "content-type");
    }
    if (url === "/big-cookies")
      response.setHeader(
        "set-cookie",
        [..."abcde"].map((name) => `${name}=${"x".repeat(4000)}`),
      );
    const body = Buffer.concat(await request.toArray().catch(() => []));
    response.setHeader("content-type", "text/plain");
    response.end(
      JSON.stringify({ url, method, headers, size: body.length, body: body.toString("utf8", 0, 1000) }),
    );
  });

  // Greets by the visitor's address in one text frame, and then sends back every byte.
  server.on("upgrade", ({ url, headers }, socket) => {
    received.push(url!);
    const accept = createHash("sha1")
      .update(headers["sec-websocket-key"] + WEBSOCKET_GUID)
      .digest("base64");
    const greeting = Buffer.from(String(headers["remote-email"]));
    socket.on("error", () => socket.destroy());
    socket.write(
      `HTTP/1.1 101 Switching Protocols\r\nUpgrade: ${headers.upgrade}\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
    socket.write(Buffer.concat([Buffer.from([0x81, greeting.length]), greeting]));
    socket.pipe(socket);
  });

  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => server.close().closeAllConnections();
  return { received, streams, stop, port: (server.address() as AddressInfo).port };
}
