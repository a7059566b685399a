import { resolveHubOrigin, resolveSiteOrigin, type FoyerOptions } from "./options.js";
import { parseOrigin, parseWebUrl } from "./parse-url.js";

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
  const site = resolveSiteOrigin(options) ?? parseOrigin(`${resolveHubOrigin(options).protocol}//${host}`);
  if (!site) return undefined;

  const path = absoluteUrl ? absoluteUrl.pathname + absoluteUrl.search : url;
  // Joined as text, since resolving a path like //other.example would replace the host.
  return path.startsWith("/") ? new URL(site.origin + path) : site;
}

export function isPageNavigation({ method, headers }: SiteRequest): boolean {
  if (method !== "GET" && method !== "HEAD") return false;
  return headers.get("sec-fetch-mode") === "navigate" || /\btext\/html\b/i.test(headers.get("accept") ?? "");
}
