import { FoyerApiError, fetchJson } from "../api/fetch-json.js";
import { clearCookie, SITE_COOKIE } from "../cookies.js";
import { headersForHub } from "../get-session.js";
import { OWN_ROUTES, signOutPage, withReturnTo } from "../hub-pages.js";
import { resolveHubInternalUrl, resolveHubOrigin, resolveTimeoutMs } from "../options.js";
import { redirect, smallPage, withCookies, type SmallPage } from "../responses.js";
import { markChecked } from "./silent-check.js";
import { isFromOwnPage, type Visit } from "./visit.js";

function offerButton({ request, returnTo }: Visit, page: SmallPage): Response {
  const signOut = withReturnTo(`${OWN_ROUTES}logout`, returnTo);
  return smallPage(request, { ...page, signOut, back: returnTo.href });
}

/** Anyone can make a browser follow a link, so a GET only asks. */
export function askToSignOut(visit: Visit): Response {
  return offerButton(visit, { status: 200, title: "signOut", text: "signOutExplained" });
}

async function endSession({ request, options, url }: Visit): Promise<"ended" | "unknown" | "unavailable"> {
  const headers = headersForHub(request, options);
  try {
    await fetchJson(new URL("/api/auth/logout", resolveHubInternalUrl(options)), {
      method: "POST",
      headers: { ...headers, origin: url.origin },
      timeoutMs: resolveTimeoutMs(options),
    });
    return headers.authorization ? "ended" : "unknown";
  } catch (error) {
    if (!(error instanceof FoyerApiError)) throw error;
    return error.status === 401 || error.status === 403 ? "unknown" : "unavailable";
  }
}

export async function signOut(visit: Visit): Promise<Response> {
  if (!isFromOwnPage(visit))
    return offerButton(visit, { status: 403, title: "cannotSignOut", text: "foreignOrigin" });

  const outcome = await endSession(visit);
  // The cookie stays: it is the only way for a second try to end the session.
  if (outcome === "unavailable")
    return offerButton(visit, { status: 503, title: "cannotSignOut", text: "stillSignedIn" });

  // With no live token, the hub may hold a session that this site never knew. Its page asks only if so.
  const atHub = signOutPage({ hub: resolveHubOrigin(visit.options), mapped: false });
  const next = outcome === "ended" ? visit.returnTo : withReturnTo(atHub, visit.returnTo);
  return withCookies(redirect(next, 303), clearCookie(SITE_COOKIE), markChecked("no-token"));
}
