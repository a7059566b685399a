import { createServer, request as forward } from "node:http";
import type { AddressInfo } from "node:net";
import { listen } from "@/lib/platform/process/listen";

export interface AddedHeaders {
  /** Beside the program's own, as with nginx's `add_header`. */
  add?: Record<string, string>;
  /** In their place, as with Caddy's `header`. */
  set?: Record<string, string>;
}

/** A browser's HTTP proxy that reaches only the given loopback ports, and changes the headers that each answers with. */
export async function startHeaderProxy(byPort: Record<number, AddedHeaders>) {
  const server = createServer((request, response) => {
    const { port, pathname, search } = new URL(request.url!);
    const changes = byPort[Number(port)];
    if (!changes) return void response.writeHead(502).end();
    const { method, headers } = request;
    const upstream = forward({ host: "127.0.0.1", port, method, path: pathname + search, headers });
    upstream.on("response", (answer) => {
      for (const [name, value] of Object.entries({ ...answer.headers, ...changes.set }))
        response.setHeader(name, value!);
      for (const [name, value] of Object.entries(changes.add ?? {})) response.appendHeader(name, value);
      answer.pipe(response.writeHead(answer.statusCode!));
    });
    upstream.on("error", () => response.destroy());
    response.on("close", () => upstream.destroy());
    request.pipe(upstream);
  });
  await listen(server, 0, "127.0.0.1");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, stop: () => server.close().closeAllConnections() };
}
