import { subscribe } from "node:diagnostics_channel";
import type { IncomingMessage } from "node:http";
import { stampRequest } from "@/lib/http/forwarding";
import { areServicesStarted, startServices } from "@/lib/hub/services";
import { explainFailure } from "@/lib/process/startup-error";

/** Does what server.ts would have done, when the hub runs under plain `next start`. */
export async function startUnderPlainNext(): Promise<void> {
  if (areServicesStarted()) return;
  try {
    await startServices();
  } catch (error) {
    console.error(explainFailure(error));
    process.exit(1);
  }
  subscribe("http.server.request.start", (message) =>
    stampRequest((message as { request: IncomingMessage }).request),
  );
}
