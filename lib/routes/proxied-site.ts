import { hashToken, randomToken } from "@/lib/crypto/tokens";
import type { Browser } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";
import { HOST_HEADER } from "@/lib/http/forwarding";
import { readQuery } from "@/lib/http/input";
import { sites, type Site } from "@/lib/network/directory";
import { redeemHandoff } from "@/lib/network/handoff";
import { kindOfUrl, originOfHost } from "@/lib/network/hosts";
import { hubUrl, parseReturnTo, redirectTo, type ReturnTo } from "@/lib/network/return-to";
import { browserCredentials, checkSession } from "@/lib/sessions/check";
import { SITE_COOKIE } from "@/lib/sessions/cookies";
import type { ActiveSession } from "@/lib/sessions/load";
import { signOutBearer } from "@/lib/sessions/sign-out";
import { errorPage } from "./error-page";
import { route, type RouteHandler } from "./route";

// An app behind a proxy has no foyer-site, so the proxy sends /auth/foyer/ here and the hub plays the site's part.

const VERIFIER_COOKIE_PREFIX = "__Host-foyer-handoff.";
// Only the trip to the hub and back has to fit: a sign-in there ends in a new start.
const VERIFIER_SECONDS = 120;
const MAX_VERIFIERS = 10;

/** A cookie for each handoff, so that two tabs do not overwrite each other's. */
const verifierCookie = (challenge: string): string =>
  VERIFIER_COOKIE_PREFIX + challenge.replace(/[^\w-]/g, "").slice(0, 12);

/** The site cookie as the header that a site's server would send. Without one it matches no session. */
export const siteAuthorization = ({ cookies }: Browser): string => `Bearer ${cookies.get(SITE_COOKIE) ?? ""}`;

/** Who is signed in on a mapped host that the hub itself serves. */
export async function checkSiteSession(
  browser: Browser,
  hostname: string,
): Promise<ActiveSession | undefined> {
  const session = await checkSession(browserCredentials(browser, siteAuthorization(browser)));
  return session?.siteId && session.siteId === sites().atHost(hostname)?.id ? session : undefined;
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
      const origin = originOfHost(request.headers.get(HOST_HEADER));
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
  start: step(({ browser: { cookies }, query: { provider, signup, lang }, returnTo }) => {
    // A signed-out page that polls would otherwise pile them up until the proxy refuses the header.
    for (const name of cookies.namesStartingWith(VERIFIER_COOKIE_PREFIX).slice(0, -MAX_VERIFIERS)) {
      if (/^[\w.-]+$/.test(name)) cookies.clear(name);
    }
    const verifier = randomToken();
    const challenge = hashToken(verifier);
    cookies.set(verifierCookie(challenge), verifier, { maxAge: VERIFIER_SECONDS });
    return redirectTo(
      hubUrl("/auth/handoff", { return_to: returnTo, challenge, provider, signup, lang }),
      302,
    );
  }),

  callback: step(async ({ site, browser: { cookies }, query }) => {
    const name = verifierCookie(query.challenge ?? "");
    const verifier = cookies.get(name);
    if (!verifier) throw new FoyerError("COOKIES_BLOCKED");
    cookies.clear(name);
    const { token, returnTo, maxAgeSeconds } = await redeemHandoff(site, query.code ?? "", verifier);
    cookies.set(SITE_COOKIE, token, { maxAge: maxAgeSeconds ?? undefined });
    return redirectTo(returnTo, 302);
  }),

  logout: step(({ returnTo }) => redirectTo(hubUrl("/logout", { return_to: returnTo }), 302)),
};

export const proxiedSignOut = step(async ({ request, browser, returnTo }) => {
  const { origin, hostname } = new URL(returnTo);
  if (request.headers.get("origin") !== origin) throw new FoyerError("ORIGIN_NOT_ALLOWED");
  const session = await checkSiteSession(browser, hostname);
  if (session) await signOutBearer(browser, siteAuthorization(browser));
  browser.cookies.clear(SITE_COOKIE);
  // With no live token, the hub may hold a session that this host never knew. Its page asks only if so.
  return redirectTo(session ? returnTo : hubUrl("/logout", { return_to: returnTo }));
});
