import { askHub } from "./ask-hub.js";
import { resolveHubInternalUrl, resolveTimeoutMs, type FoyerOptions } from "./options.js";
import { publicUrl, toSiteRequest, type RequestHeaders, type RequestOrHeaders } from "./request.js";
import type { SessionResult } from "./session.js";

export interface SessionOptions extends FoyerOptions {
  /** The visitor's IP address, for a hub that binds sessions to it. Take it from a source you trust. */
  clientAddress?: string;
}

const NETWORK_COOKIE_PREFIX = "__Secure-foyer-session=";
/** Keeps out lists and stray text, which would let a visitor add an address of their choice. */
const ONE_ADDRESS = /^[\da-f.:]+$/i;

/** Asks the hub who is signed in. Nothing is cached, so a sign-out shows in the next request. */
export async function getSession(
  request: RequestOrHeaders,
  options: SessionOptions = {},
): Promise<SessionResult> {
  // Resolved first, so that a bad setting shows on the first request and not on the first sign-in.
  const hub = resolveHubInternalUrl(options);
  const timeoutMs = resolveTimeoutMs(options);
  const siteHostname = publicUrl(request, options)?.hostname;

  const headers = headersForHub(toSiteRequest(request).headers, options.clientAddress);
  if (!headers.cookie && !headers.authorization) return { status: "signed-out" };
  return askHub({ hub, siteHostname, timeoutMs, proof: { headers } });
}

function headersForHub(visitor: RequestHeaders, clientAddress: string | undefined): Record<string, string> {
  const cookie = networkCookies(visitor.get("cookie") ?? "");
  const authorization = visitor.get("authorization") ?? "";
  return {
    accept: "application/json",
    "user-agent": visitor.get("user-agent") ?? "",
    ...(cookie && { cookie }),
    ...(/^Bearer +\S/i.test(authorization) && { authorization }),
    ...(clientAddress && ONE_ADDRESS.test(clientAddress) && { "x-forwarded-for": clientAddress }),
  };
}

/** Every copy goes: a sibling can plant a cookie of this name, and only the hub can tell which is real. */
function networkCookies(cookieHeader: string): string {
  return cookieHeader
    .split(";")
    .map((pair) => pair.trim())
    .filter((pair) => pair.startsWith(NETWORK_COOKIE_PREFIX))
    .join("; ");
}
