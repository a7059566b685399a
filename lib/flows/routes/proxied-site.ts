import { siteCookieToken } from "@/lib/flows/session-checks/site-cookie";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { requestPurpose } from "@/lib/platform/http/fetch-metadata";
import { CLAIMED_HOST_HEADER, HOST_HEADER } from "@/lib/platform/http/forwarding";
import { readQuery } from "@/lib/platform/http/input";
import { sites, type Site } from "@/lib/domain/network/directory";
import { redeemHandoff } from "@/lib/domain/network/handoff";
import { kindOfUrl, originOfHost } from "@/lib/domain/network/hosts";
import { requestOrigin } from "@/lib/domain/network/request-origin";
import { hubUrl, parseReturnTo, redirectTo, type ReturnTo } from "@/lib/domain/network/return-to";
import { browserCredentials, checkSession } from "@/lib/domain/sessions/check";
import { SITE_COOKIE } from "@/lib/domain/sessions/cookies";
import type { ActiveSession } from "@/lib/domain/sessions/load";
import { signOutBearer } from "@/lib/domain/sessions/sign-out";
import { errorPage } from "./error-page";
import { keepVerifier, takeVerifier } from "./proxied-verifiers";
import { jsonError, route, type RouteHandler } from "./route";

// An app behind a proxy has no foyer-site, so the proxy sends /auth/foyer/ here and the hub plays the site's part.

/** The site cookie as the header that a site's server would send. It must be presented without the cookies. */
export const siteAuthorization = ({ cookies }: Browser): string =>
  `Bearer ${siteCookieToken(cookies.header) ?? ""}`;

/** Who is signed in on a mapped host that the hub itself serves. */
export async function checkSiteSession(
  browser: Browser,
  hostname: string,
): Promise<ActiveSession | undefined> {
  const credentials = { ...browserCredentials(browser, siteAuthorization(browser)), cookie: undefined };
  const session = await checkSession(credentials, { site: sites().atHost(hostname) });
  return session?.siteId ? session : undefined;
}

interface Step {
  request: Request;
  site: Site;
  browser: Browser;
  query: ReturnType<typeof readQuery>;
  /** What the query asks for if that is on this host, or else the host's first page. */
  returnTo: ReturnTo;
}

function step(handle: (step: Step) => Promise<Response> | Response): RouteHandler {
  return route(
    async ({ request, browser }) => {
      // The first of a list may be the visitor's own claim, so a list must agree.
      const claimed = new Set(
        request.headers
          .get(CLAIMED_HOST_HEADER)
          ?.split(",")
          .map((host) => host.trim()),
      );
      const origin = claimed.size > 1 ? undefined : originOfHost(request.headers.get(HOST_HEADER));
      const site = origin && kindOfUrl(origin) === "mapped" ? sites().atHost(origin.hostname) : undefined;
      const home = parseReturnTo(origin?.href);
      if (!site || !home) throw new FoyerError("UNREGISTERED_HOST");
      const query = readQuery(request);
      const asked = parseReturnTo(URL.parse(query.return_to ?? "", home)?.href);
      return handle({ request, site, browser, query, returnTo: asked?.startsWith(home) ? asked : home });
    },
    (error, exchange) => errorPage(error, exchange, "/"),
  );
}

export const proxiedSiteSteps = {
  start: step(({ request, browser, query: { provider, signup, lang }, returnTo }) => {
    // An nginx configuration that redirects every 401 sends a page's images and scripts here too.
    if (requestPurpose((name) => request.headers.get(name)) === "subresource")
      return jsonError(new FoyerError("UNAUTHENTICATED"), { browser });
    const challenge = keepVerifier(browser.cookies);
    return redirectTo(
      hubUrl("/auth/handoff", { return_to: returnTo, challenge, provider, signup, lang }),
      302,
    );
  }),

  callback: step(async ({ site, browser, query, returnTo: page }) => {
    const { cookies } = browser;
    const { verifier, isReplaced } = takeVerifier(cookies, query.challenge ?? "");
    if (!verifier) {
      // Another tab was quicker. The page then opens, or starts a new handoff.
      if (isReplaced || (await checkSiteSession(browser, new URL(page).hostname)))
        return redirectTo(page, 302);
      throw new FoyerError("COOKIES_BLOCKED");
    }
    const { token, returnTo, maxAgeSeconds } = await redeemHandoff(site, query.code ?? "", verifier);
    cookies.set(SITE_COOKIE, token, { maxAge: maxAgeSeconds ?? undefined });
    return redirectTo(returnTo, 302);
  }),

  logout: step(({ returnTo }) => redirectTo(hubUrl("/logout", { return_to: returnTo }), 302)),
};

export const proxiedSignOut = step(async ({ request, browser, returnTo }) => {
  const { origin, hostname } = new URL(returnTo);
  if (requestOrigin(request) !== origin) throw new FoyerError("ORIGIN_NOT_ALLOWED");
  const session = await checkSiteSession(browser, hostname);
  if (session) await signOutBearer(browser, siteAuthorization(browser));
  browser.cookies.clear(SITE_COOKIE);
  // With no live token, the hub may hold a session that this host never knew. Its page asks only if so.
  return redirectTo(session ? returnTo : hubUrl("/logout", { return_to: returnTo }));
});
