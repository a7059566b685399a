import { subscribe } from "node:diagnostics_channel";
import type { IncomingMessage, Server } from "node:http";
import { stampRequest } from "@/lib/platform/http/forwarding";
import { areServicesStarted, startServices } from "@/lib/operations/runtime/services";
import { explainFailure } from "@/lib/platform/process/startup-error";
import { suitProxies } from "./http-server";

// Names and values together.
const NODE_HEADER_LIMIT = 2000;

/** Does what server.ts would have done, when the hub runs under plain `next start`. */
export async function startUnderPlainNext(): Promise<void> {
  if (areServicesStarted()) return;
  try {
    await startServices();
  } catch (error) {
    console.error(explainFailure(error));
    process.exit(1);
  }
  subscribe("http.server.request.start", (message) => {
    const { request, server } = message as { request: IncomingMessage; server: Server };
    // Next.js shows its server only with a request, whose connection still has Node's limit on headers.
    if (request.rawHeaders.length >= NODE_HEADER_LIMIT) request.socket.destroy();
    suitProxies(server);
    if (process.env.NODE_ENV === "production") server.removeAllListeners("upgrade");
    stampRequest(request);
  });
}
