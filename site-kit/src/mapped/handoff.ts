import { FoyerApiError } from "../api/fetch-json.js";
import { callWithKey, siteApi } from "../api/site-api.js";
import { clearCookie, setCookie, SITE_COOKIE, SITE_TOKEN } from "../cookies.js";
import { getSession } from "../get-session.js";
import { OWN_ROUTES, withReturnTo } from "../hub-pages.js";
import { resolveHubOrigin } from "../options.js";
import { warnOfOtherSite } from "../own-site.js";
import { isProviderId } from "../providers.js";
import { isFromWithinPage } from "../request.js";
import { redirect, smallPage, unauthenticated, withCookies } from "../responses.js";
import { hasFields, isString, listOf, orNull } from "../shapes.js";
import { mayBeSibling } from "../siblings.js";
import { findVerifier, holdsVerifiers, newVerifier } from "./verifiers.js";
import { ownPage, type Visit } from "./visit.js";

const STATUSES = { cookiesBlocked: 400, staleHandoff: 400, wrongKey: 500, unavailable: 503 };
type Cause = keyof typeof STATUSES;

const hasHosts = hasFields<{ hosts: string[] }>({ hosts: listOf(isString) });
const isRedeemed = hasFields<{ token: string; returnTo: string; maxAgeSeconds: number | null }>({
  token: (value) => typeof value === "string" && SITE_TOKEN.test(value),
  returnTo: isString,
  maxAgeSeconds: orNull(Number.isInteger),
});

function isPassedOn([name, value]: [string, string]): boolean {
  return name === "provider" ? isProviderId(value) : name === "signup" || name === "lang";
}

function causeOf(error: unknown): Cause {
  if (!(error instanceof FoyerApiError)) throw error;
  if (error.code === "INVALID_SITE_KEY") return "wrongKey";
  return error.status === 400 ? "staleHandoff" : "unavailable";
}

/** Nobody asked for a silent check, so its failure is not shown. */
function fail({ request, returnTo }: Visit, cause: Cause, isSilent: boolean): Response {
  if (isSilent) return redirect(returnTo);
  const retry = withReturnTo(`${OWN_ROUTES}start`, returnTo);
  return smallPage(request, {
    status: STATUSES[cause],
    title: "cannotSignIn",
    text: cause,
    retry,
    back: "/",
  });
}

export async function start(
  visit: Visit,
  isSilent = visit.url.searchParams.get("silent") === "1",
): Promise<Response> {
  const { request, options, url, returnTo } = visit;
  // Nobody could sign in there, and a page may make hundreds of such requests.
  if (isFromWithinPage(request)) return unauthenticated();
  // Asked first, so that nobody is sent to a hub that is down, or signs in for a key that will be refused.
  const site = await siteApi(options).site().catch(causeOf);
  if (!hasHosts(site)) return fail(visit, site === "wrongKey" ? site : "unavailable", isSilent);
  if (!site.hosts.includes(url.hostname)) {
    if (!mayBeSibling(url.hostname, resolveHubOrigin(options))) warnOfOtherSite(url.hostname, site.slug);
    // The hub would answer an unregistered host with an error page.
    if (isSilent) return redirect(returnTo);
  }

  const { challenge, cookie } = await newVerifier(request.headers, isSilent);
  const handoff = new URL("/auth/handoff", resolveHubOrigin(options));
  handoff.search = new URLSearchParams([
    ...Object.entries({ return_to: returnTo.href, challenge, ...(isSilent && { silent: "1" }) }),
    ...[...url.searchParams].filter(isPassedOn),
  ]).toString();
  return withCookies(redirect(handoff), cookie);
}

/** When many tabs start together, a later one takes an earlier one's cookie. That must not cost it the sign-in. */
async function withoutVerifier(visit: Visit): Promise<Response> {
  const { request, options, returnTo } = visit;
  if ((await getSession(request, options)).status === "signed-in") return redirect(returnTo);
  // Other verifiers show that this browser keeps cookies, so starting again does not loop.
  return holdsVerifiers(request.headers) ? start(visit) : fail(visit, "cookiesBlocked", false);
}

export async function callback(visit: Visit): Promise<Response> {
  const { request, options, url, returnTo } = visit;
  const kept = await findVerifier(request.headers, url.searchParams.get("challenge") ?? "");
  if (url.searchParams.get("error") === "login_required") {
    // Anyone can link here, so the site cookie goes only if this browser did ask.
    return withCookies(redirect(returnTo), ...(kept ? [kept.clear, clearCookie(SITE_COOKIE)] : []));
  }
  if (!kept) return withoutVerifier(visit);

  const code = url.searchParams.get("code") ?? "";
  const response = await callWithKey(options, "POST", "/api/handoff", { code, verifier: kept.verifier }).then(
    (answer) => {
      if (!isRedeemed(answer)) return fail(visit, "unavailable", kept.isSilent);
      const cookie = setCookie(SITE_COOKIE, answer.token, answer.maxAgeSeconds);
      return withCookies(redirect(ownPage(answer.returnTo, url)), cookie);
    },
    (error: unknown) => fail(visit, causeOf(error), kept.isSilent),
  );
  return withCookies(response, kept.clear);
}
