import { askHub } from "./ask-hub.js";
import { cookiePairs, NETWORK_COOKIE, readSiteToken } from "./cookies.js";
import {
  resolveHubInternalUrl,
  resolveHubOrigin,
  resolveMapped,
  resolveTimeoutMs,
  type FoyerOptions,
} from "./options.js";
import { mayBeSibling } from "./parse-url.js";
import { publicUrl, toSiteRequest, type RequestHeaders, type RequestOrHeaders } from "./request.js";
import type { SessionResult } from "./session.js";

export interface SessionOptions extends FoyerOptions {
  /** The visitor's IP address, for a hub that binds sessions to it. Take it from a source you trust. */
  clientAddress?: string;
}

/** Keeps out lists and stray text, which would let a visitor add an address of their choice. */
const ONE_ADDRESS = /^[\da-f.:]+$/i;

/** Asks the hub who is signed in. Nothing is cached, so a sign-out shows in the next request. */
export async function getSession(
  request: RequestOrHeaders,
  options: SessionOptions = {},
): Promise<SessionResult> {
  // Resolved first, so that a bad setting shows on the first request and not on the first sign-in.
  const url = new URL("/api/session", resolveHubInternalUrl(options));
  const timeoutMs = resolveTimeoutMs(options);
  const siteHostname = publicUrl(request, options)?.hostname;

  const headers = headersForHub(request, options);
  const authorization = toSiteRequest(request).headers.get("authorization") ?? "";
  if (/^Bearer +\S/i.test(authorization)) headers.authorization = authorization;
  if (!headers.cookie && !headers.authorization) return { status: "signed-out" };
  return askHub({ url, siteHostname, timeoutMs, proof: { headers } });
}

/** Presents the visitor's browser to the hub: by its site token on a mapped host, or else by the network cookie. */
export function headersForHub(request: RequestOrHeaders, options: SessionOptions): Record<string, string> {
  const { clientAddress } = options;
  const visitor = toSiteRequest(request).headers;
  const mapped = resolveMapped(options);
  const token = mapped ? readSiteToken(visitor) : undefined;
  // On another domain, a cookie of the network's name can only have been planted.
  const isElsewhere =
    mapped && !mayBeSibling(publicUrl(request, options)?.hostname ?? "", resolveHubOrigin(options));
  const cookie = isElsewhere ? "" : networkCookies(visitor);
  return {
    accept: "application/json",
    "user-agent": visitor.get("user-agent") ?? "",
    ...(token ? { authorization: `Bearer ${token}` } : cookie && { cookie }),
    ...(clientAddress && ONE_ADDRESS.test(clientAddress) && { "x-forwarded-for": clientAddress }),
  };
}

/** Every copy goes: a sibling can plant a cookie of this name, and only the hub can tell which is real. */
function networkCookies(visitor: RequestHeaders): string {
  return cookiePairs(visitor)
    .filter(([name]) => name === NETWORK_COOKIE)
    .map((pair) => pair.join("="))
    .join("; ");
}
