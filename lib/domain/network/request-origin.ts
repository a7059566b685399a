import { config } from "@/lib/platform/config/config";
import { HOST_HEADER } from "@/lib/platform/http/forwarding";
import { originOfHost } from "./hosts";

type WithHeaders = Pick<Request, "headers">;

/**
 * The origin of the page that sent a request, if the browser says. Under `Referrer-Policy: no-referrer` a form's
 * `Origin` is "null", and only `Sec-Fetch-Site`, which no page can set, shows that it came from the host it went to.
 */
export function requestOrigin({ headers }: WithHeaders): string | undefined {
  const origin = headers.get("origin");
  if (origin && origin !== "null") return origin;
  if (headers.get("sec-fetch-site") !== "same-origin") return undefined;
  const own = originOfHost(headers.get(HOST_HEADER));
  const hub = config().FOYER_ORIGIN;
  // Proxies often leave the port out of Host.
  return own?.hostname === hub.hostname && !own.port ? hub.origin : own?.origin;
}

/** Where a page stands whose referrer policy withholds its origin: among the siblings, or perhaps anywhere. */
export function withheldOrigin({ headers }: WithHeaders): "sibling" | "unknown" | undefined {
  const site = headers.get("sec-fetch-site");
  if (headers.get("origin") !== "null" || !site || site === "same-origin") return undefined;
  // Under a longer parent domain, such as corp.example.com, the same site reaches beyond the network.
  const isWholeSite = config().FOYER_COOKIE_DOMAIN?.split(".").length === 2;
  return site === "same-site" && isWholeSite ? "sibling" : "unknown";
}
