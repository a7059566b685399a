import type { SessionOptions } from "../get-session.js";
import { OWN_ROUTES } from "../hub-pages.js";
import { parseWebUrl } from "../parse-url.js";
import type { SiteRequest } from "../request.js";

/** The hub's limit. */
const MAX_RETURN_URL_BYTES = 4096;

/** The part of a Web `Request` that the routes read. */
export interface RouteRequest extends SiteRequest {
  readonly body: ReadableStream<Uint8Array> | null;
  readonly signal: AbortSignal;
  /** The site is known to send a Content-Security-Policy with `form-action`. */
  readonly limitsForms?: boolean;
}

/** One request to a route under /auth/foyer/. */
export interface Visit {
  request: RouteRequest;
  options: SessionOptions;
  /** As the browser sees it. */
  url: URL;
  returnTo: URL;
}

/** The page asked for if it is on this origin and not one of these routes, or else the first page. */
export function ownPage(asked: string | null, url: URL): URL {
  const home = new URL("/", url);
  const page = parseWebUrl(asked ?? "", home);
  return page && isOwnPage(page, home) ? page : home;
}

export function isOwnPage({ href, pathname }: URL, site: URL): boolean {
  // Comparing the text also keeps out a user name, which `origin` would not show.
  return (
    href.startsWith(`${site.origin}/`) &&
    href.length <= MAX_RETURN_URL_BYTES &&
    !pathname.startsWith(OWN_ROUTES)
  );
}

/** SameSite lets the site's other subdomains through. Origin does not. */
export function isFromOwnPage({ request, url }: Visit): boolean {
  const origin = request.headers.get("origin") ?? "null";
  // Referrer-Policy: no-referrer withholds the origin, but not this header, which no page can set.
  return origin === "null" ? request.headers.get("sec-fetch-site") === "same-origin" : origin === url.origin;
}
