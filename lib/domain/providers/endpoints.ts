import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";

function atSimulator(real: string): URL {
  const url = new URL(real);
  const simulator = config().FOYER_SIMULATOR_URL;
  return simulator ? new URL(simulator.origin + url.pathname + url.search) : url;
}

/** Browsers resolve *.localhost by themselves; Node does not. */
export function resolvable(url: URL): string {
  return isLocalhost(url.hostname) && url.hostname !== "localhost"
    ? url.href.replace(url.hostname, "127.0.0.1")
    : url.href;
}

/** Where the hub calls one of a built-in provider's URLs: there, or at the same path of the simulator. */
export const serverUrl = (real: string): string => resolvable(atSimulator(real));

/** The same for a page that the browser is sent to. Apple refuses "+" between scopes, so spaces are written as %20. */
export function pageUrl(real: string, query: Record<string, string> = {}): string {
  const url = atSimulator(real);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  url.search = url.search.replaceAll("+", "%20");
  return url.href;
}
