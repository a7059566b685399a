import { readCookie, readSiteToken, setCookie } from "../cookies.js";
import { getSession, type SessionOptions } from "../get-session.js";
import { OWN_ROUTES, withReturnTo } from "../hub-pages.js";
import { resolveMapped } from "../options.js";
import { isFromWithinPage, publicUrl, type SiteRequest } from "../request.js";
import { redirect, unauthenticated, withCookies } from "../responses.js";
import type { SessionResult } from "../session.js";
import { start } from "./handoff.js";
import { isOwnPage, type Visit } from "./visit.js";

const CHECKED_COOKIE = "__Host-foyer-checked";
/** Stands in for the cookie in a browser that keeps none. */
const CHECKED_PARAMETER = "foyer_checked";
const RECHECK_SECONDS = 10 * 60;

/** Why the last check was made. A token that has died since is worth one more. */
type Reason = "no-token" | "dead-token";

export const markChecked = (reason: Reason): string => setCookie(CHECKED_COOKIE, reason, RECHECK_SECONDS);

/** Browsers write these headers themselves, so frames, fetches, prefetches and plain HTTP clients are left alone. */
function isTopLevelNavigation({ method, headers }: SiteRequest): boolean {
  return method === "GET" && headers.get("sec-fetch-dest") === "document" && !headers.get("sec-purpose");
}

/**
 * For a mapped site's public pages: the redirect that asks the hub, unseen, whether the visitor is signed in
 * there. `undefined` means: show the page.
 */
export function silentCheck(
  request: SiteRequest,
  options: SessionOptions = {},
): Promise<Response | undefined> {
  return silentCheckWith(() => getSession(request, options), request, options);
}

export async function silentCheckWith(
  session: () => Promise<SessionResult>,
  request: SiteRequest,
  options: SessionOptions,
): Promise<Response | undefined> {
  const url = publicUrl(request, options);
  if (!resolveMapped(options) || !isTopLevelNavigation(request)) return undefined;
  if (!url || !isOwnPage(url, url) || url.searchParams.has(CHECKED_PARAMETER)) return undefined;

  const reason: Reason = readSiteToken(request.headers) ? "dead-token" : "no-token";
  const last = readCookie(request.headers, CHECKED_COOKIE);
  const isDue = last === undefined || (last === "no-token" && reason === "dead-token");
  if (!isDue || (await session()).status !== "signed-out") return undefined;
  return withCookies(redirect(withReturnTo(new URL(`${OWN_ROUTES}check`, url), url)), markChecked(reason));
}

/** Goes on to the hub only once the cookie that prevents a second check has come back. */
export async function check(visit: Visit): Promise<Response> {
  const { request, returnTo } = visit;
  if (isFromWithinPage(request)) return unauthenticated();
  if (readCookie(request.headers, CHECKED_COOKIE) !== undefined) return start(visit, true);
  const marked = new URL(returnTo);
  // Appended as text, since searchParams would re-encode the rest of the query.
  marked.search += `${marked.search && "&"}${CHECKED_PARAMETER}=1`;
  return redirect(marked);
}
