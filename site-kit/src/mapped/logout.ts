import { FoyerApiError, fetchJson } from "../api/fetch-json.js";
import { clearCookie, SITE_COOKIE } from "../cookies.js";
import { checkSession } from "../get-session.js";
import { OWN_ROUTES, signOutPage, withReturnTo } from "../hub-pages.js";
import { resolveHubInternalUrl, resolveHubOrigin, resolveTimeoutMs } from "../options.js";
import { headersForHub } from "../proof.js";
import { redirect, smallPage, withCookies, type SmallPage } from "../responses.js";
import { markChecked } from "./silent-check.js";
import { isFromOwnPage, type Visit } from "./visit.js";

const ONWARD = "onward";

/** Marks a sign-out URL of the kit's own pages, which a proxy may have given a `form-action` too. */
export const viaOnwardPage = (signOutUrl: string): string => `${signOutUrl}&${ONWARD}=1`;

function offerButton({ request, returnTo }: Visit, page: SmallPage): Response {
  const signOut = viaOnwardPage(withReturnTo(`${OWN_ROUTES}logout`, returnTo));
  return smallPage(request, { ...page, signOut, back: returnTo.href });
}

/** Anyone can make a browser follow a link, so a GET only asks. */
export function askToSignOut(visit: Visit): Response {
  return offerButton(visit, { status: 200, title: "signOut", text: "signOutExplained" });
}

async function endSession({ request, options, url }: Visit): Promise<"ended" | "unknown" | "unavailable"> {
  const headers = headersForHub(request, options);
  // The hub would end the session of any site's token.
  const { status } = await checkSession(headers, url, options);
  if (status !== "signed-in") return status === "signed-out" ? "unknown" : status;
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
  return withCookies(leaveFor(next, visit), clearCookie(SITE_COOKIE), markChecked("no-token"));
}

/** Chromium holds every redirect after a form to the page's `form-action`, and the next may lead to the hub. */
function leaveFor(next: URL | string, { request, url }: Visit): Response {
  const isForm = request.headers.get("sec-fetch-mode") === "navigate";
  const mayBeStopped =
    request.limitsForms || url.searchParams.has(ONWARD) || new URL(next).origin !== url.origin;
  return isForm && mayBeStopped
    ? smallPage(request, { status: 200, title: "signingOut", onward: next.toString() })
    : redirect(next, 303);
}
