import { resolveHubOrigin, resolveSiteOrigin, type FoyerOptions } from "./options.js";
import { parseHost, parseWebUrl } from "./parse-url.js";

export type RequestHeaders = Pick<Headers, "get">;

/** The part of a Web `Request` that the kit reads. */
export interface SiteRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: RequestHeaders;
}

/** A Web `Request`, or only its headers, which is all that a Next.js server component has. */
export type RequestOrHeaders = SiteRequest | RequestHeaders;

export function toSiteRequest(source: RequestOrHeaders): SiteRequest {
  // Looking for `headers` would not do: the object from Next.js's headers() has such a field too.
  return "get" in source ? { method: "GET", url: "/", headers: source } : source;
}

/**
 * The URL in the visitor's address bar, or `undefined` if the request names no usable host.
 *
 * `request.url` gives only the path, because behind a proxy and in Next.js its origin is an internal one.
 * `X-Forwarded-Host` and `-Proto` are never read: a request cannot show that a proxy wrote them.
 */
export function publicUrl(source: RequestOrHeaders, options: FoyerOptions = {}): URL | undefined {
  const { url, headers } = toSiteRequest(source);
  const absoluteUrl = parseWebUrl(url);
  const host = headers.get("host") ?? absoluteUrl?.host ?? "";
  const site = resolveSiteOrigin(options) ?? parseHost(host, resolveHubOrigin(options).protocol);
  if (!site) return undefined;

  const path = absoluteUrl ? absoluteUrl.pathname + absoluteUrl.search : url;
  // Joined as text, since resolving a path like //other.example would replace the host.
  return path.startsWith("/") ? new URL(site.origin + path) : site;
}

/** Whether the browser says that a page made this request for itself: an image, a script, a fetch. */
export function isFromWithinPage({ headers }: SiteRequest): boolean {
  const [mode, destination] = [headers.get("sec-fetch-mode"), headers.get("sec-fetch-dest")];
  if (mode === "navigate" || /^(document|i?frame)$/.test(destination ?? "")) return false;
  // A navigation looks like this once a service worker has passed it on with options of its own.
  if (mode === "same-origin" && headers.get("upgrade-insecure-requests") === "1") return false;
  // Node's fetch sends "cors" and nothing else with every request, which shows nothing.
  return (
    destination !== null || (mode !== null && (mode !== "cors" || headers.get("sec-fetch-site") !== null))
  );
}

export function isPageNavigation(request: SiteRequest): boolean {
  const { method, headers } = request;
  if ((method !== "GET" && method !== "HEAD") || isFromWithinPage(request)) return false;
  return headers.get("sec-fetch-mode") === "navigate" || /\btext\/html\b/i.test(headers.get("accept") ?? "");
}
