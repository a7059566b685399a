import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { onTestFinished } from "vitest";
import type { Client } from "./client";

/** Holds /api/events open until the end of the test, and collects each event as "name data". */
export async function listenForEvents(client: Client, headers: Record<string, string> = {}) {
  const request = get({
    host: "127.0.0.1",
    port: client.port,
    path: "/api/events",
    agent: false,
    headers: { cookie: client.cookieHeader, ...headers },
  });
  onTestFinished(() => void request.destroy());
  const [response] = (await once(request, "response")) as [IncomingMessage];
  let text = "";
  response.on("data", (chunk) => (text += chunk)).on("error", () => undefined);
  return {
    response,
    close: () => request.destroy(),
    events: () => [...text.matchAll(/event: (.+)\ndata: (.+)\n/g)].map(([, name, data]) => `${name} ${data}`),
  };
}
