import { FoyerApiError } from "./api/fetch-json.js";
import { askHub, unavailable } from "./ask-hub.js";
import { isBoundByKey, servesHost, slugOfKey, warnOfOtherSite } from "./own-site.js";
import { resolveHubInternalUrl, resolveTimeoutMs, type FoyerOptions } from "./options.js";
import { bearerForHub, headersForHub, holdsSiteToken } from "./proof.js";
import { publicUrl, type RequestOrHeaders } from "./request.js";
import type { SessionResult } from "./session.js";

export interface SessionOptions extends FoyerOptions {
  /** The visitor's IP address, for a hub that binds sessions to it. Take it from a source you trust. */
  clientAddress?: string;
}

/** Asks the hub who is signed in. No session is cached, so a sign-out shows in the next request. */
export async function getSession(
  request: RequestOrHeaders,
  options: SessionOptions = {},
): Promise<SessionResult> {
  const url = publicUrl(request, options);
  // Headers that a program put together may name no host. A request always has to.
  const isHostless = "get" in request && request.get("host") === null;
  if (url ? !servesHost(url.hostname, options) : !isHostless) return unavailable("bad-host");

  return checkSession(bearerForHub(request, options) ?? headersForHub(request, options), url, options);
}

/** The session that `headers` present at `page`, with no membership or token of a site that is not this server's. */
export async function checkSession(
  headers: Record<string, string>,
  page: URL | undefined,
  options: FoyerOptions,
): Promise<SessionResult> {
  // Resolved first, so that a bad setting shows on the first request and not on the first sign-in.
  const hub = resolveHubInternalUrl(options);
  const timeoutMs = resolveTimeoutMs(options);
  if (!headers.cookie && !headers.authorization) return { status: "signed-out" };

  const ask = (site: string | undefined): Promise<SessionResult> =>
    askHub({ url: new URL("/api/session", hub), site, timeoutMs, proof: { headers } });
  const result = await ask(page?.hostname);
  if (result.status !== "signed-in") return result;

  const isSiteToken = holdsSiteToken(headers);
  const withoutSite: SessionResult = isSiteToken ? { status: "signed-out" } : { ...result, membership: null };
  if (!isBoundByKey(options)) return page ? result : withoutSite;
  if (page && !result.membership && !isSiteToken) return result;

  try {
    const slug = await slugOfKey(options);
    if (slug === undefined) return withoutSite;
    if (result.membership?.site === slug) return result;
    if (!page) return await ask(slug);
    // A non-member's answer names no site, so it does not show whose token this is.
    const atOwnSite = result.membership ? undefined : await ask(slug);
    if (atOwnSite && atOwnSite.status !== "signed-out") return atOwnSite;
    warnOfOtherSite(page.hostname, slug);
    return withoutSite;
  } catch (error) {
    if (!(error instanceof FoyerApiError)) throw error;
    return unavailable(error.status === 429 ? "rate-limited" : "hub-error");
  }
}
