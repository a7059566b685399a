import { cookiePairs, NETWORK_COOKIE, readSiteToken } from "./cookies.js";
import type { SessionOptions } from "./get-session.js";
import { resolveHubOrigin, resolveMapped } from "./options.js";
import { publicUrl, toSiteRequest, type RequestOrHeaders } from "./request.js";
import { mayBeSibling } from "./siblings.js";

/** Keeps out lists and stray text, which would let a visitor add an address of their choice. */
const ONE_ADDRESS = /^[\da-f.:]+$/i;

/** Presents the visitor's browser to the hub: by its site token on a mapped host, or else by the network cookie. */
export function headersForHub(request: RequestOrHeaders, options: SessionOptions): Record<string, string> {
  const token = resolveMapped(options) ? readSiteToken(toSiteRequest(request).headers) : undefined;
  return {
    ...describeVisitor(request, options),
    ...(token ? { authorization: `Bearer ${token}` } : byNetworkCookie(request, options)),
  };
}

/** Presents an app's token, if it is one of Foyer's. Any other is the site's own secret, and never leaves it. */
export function bearerForHub(
  request: RequestOrHeaders,
  options: SessionOptions,
): Record<string, string> | undefined {
  const offered = toSiteRequest(request).headers.get("authorization") ?? "";
  const [, token, rest] = /^Bearer +(foyer_[a-z]{2}_[\w-]*)(.*)/i.exec(offered) ?? [];
  if (!token) return undefined;
  // Of several, none counts.
  return { ...describeVisitor(request, options), ...(!rest && { authorization: `Bearer ${token}` }) };
}

function describeVisitor(
  request: RequestOrHeaders,
  { clientAddress }: SessionOptions,
): Record<string, string> {
  return {
    accept: "application/json",
    "user-agent": toSiteRequest(request).headers.get("user-agent") ?? "",
    ...(clientAddress && ONE_ADDRESS.test(clientAddress) && { "x-forwarded-for": clientAddress }),
  };
}

function byNetworkCookie(request: RequestOrHeaders, options: SessionOptions): Record<string, string> {
  // Every copy goes: a sibling can plant a cookie of this name, and only the hub can tell which is real.
  const cookie = cookiePairs(toSiteRequest(request).headers)
    .filter(([name]) => name === NETWORK_COOKIE)
    .map((pair) => pair.join("="))
    .join("; ");
  if (!cookie) return {};
  if (!resolveMapped(options)) return { cookie };

  // On another domain it can only have been planted. Given the origin, the hub says whether this is one.
  const page = publicUrl(request, options);
  return page && mayBeSibling(page.hostname, resolveHubOrigin(options))
    ? { cookie, origin: page.origin }
    : {};
}

/** Only an app's access token is good on every site. */
export function holdsSiteToken({ authorization }: Record<string, string>): boolean {
  return authorization !== undefined && !authorization.startsWith("Bearer foyer_at_");
}
