import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { expect, it, onTestFinished, vi } from "vitest";
import { listen } from "@/lib/platform/process/listen";
import { createHubServer, upgradesForNext } from "./http-server";

async function start(dev: boolean) {
  const server = createHubServer().on("request", (_request, response) => response.end("answered"));
  const takenByNext = vi.fn((_request, socket) => socket.end("HTTP/1.1 204 No Content\r\n\r\n"));
  upgradesForNext(server, dev).on("upgrade", takenByNext);
  await listen(server, 0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address() as { port: number };
  return async (path: string, headers = {}) =>
    (
      (await once(get({ host: "127.0.0.1", port, path, headers }), "response"))[0] as IncomingMessage
    ).resume();
}

it("keeps an idle connection for longer than proxies do", async () => {
  const { headers } = await (await start(false))("/");
  expect(Number(/timeout=(\d+)/.exec(String(headers["keep-alive"]))?.[1])).toBeGreaterThan(600);
});

it.each([false, true])("answers a check that has an Upgrade header (development: %s)", async (dev) => {
  const ask = await start(dev);
  const upgrade = { connection: "Upgrade", upgrade: "websocket" };
  for (let count = 0; count < 2; count++) expect((await ask("/api/verify", upgrade)).statusCode).toBe(200);
  expect((await ask("/_next/hmr", upgrade)).statusCode).toBe(dev ? 204 : 200);
});
