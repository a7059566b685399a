import { fullAuthority, personalAuthority, type Authority } from "@/lib/access/authority";
import { config } from "@/lib/config/config";
import { hashToken, isSameToken } from "@/lib/crypto/tokens";
import type { Browser } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";
import { sites, type Site } from "@/lib/network/directory";
import { sharesCookies } from "@/lib/network/hosts";
import { presentsSiteKey, requireSiteKey } from "@/lib/network/site-keys";
import { browserCredentials, checkSession, isBearer, requireHubSession } from "@/lib/sessions/check";
import { HUB_COOKIE } from "@/lib/sessions/cookies";
import type { ActiveSession } from "@/lib/sessions/load";

export interface SiteCaller {
  authority: Authority;
  /** Absent when the caller is the site's server. */
  session?: ActiveSession;
  keyHash?: string;
}

/** Names the site of the caller's key, token or page. */
const OWN_SITE = "current";

/** Browsers leave Origin out of a GET to the page's own origin. */
const originOf = (request: Request): string => request.headers.get("origin") ?? config().FOYER_ORIGIN.origin;

/** Made from the hub cookie, which no sibling can read, and good for one origin. */
export function csrfToken(request: Request, browser: Browser): string {
  return hashToken(`csrf ${originOf(request)} ${browser.cookies.get(HUB_COOKIE)}`);
}

function requireCsrfToken(request: Request, browser: Browser): void {
  const isRight = isSameToken(request.headers.get("x-csrf-token") ?? "", csrfToken(request, browser));
  if (!isRight || !request.headers.has("origin")) throw new FoyerError("INVALID_CSRF_TOKEN");
}

/** The site that is asked for, if the caller is not confined to another. */
function siteFor(name: string, confinedTo: Site | undefined): Site {
  if (!confinedTo) return sites().require(name);
  if (name === OWN_SITE || sites().find(name)?.id === confinedTo.id) return confinedTo;
  throw new FoyerError("FORBIDDEN", { reason: "That is another site." });
}

/** A sibling's page sends the hub both cookies, so it is confined to its own site, whoever the person is. */
function siteOfPage(request: Request): Site | undefined {
  const origin = originOf(request);
  if (origin === config().FOYER_ORIGIN.origin) return undefined;
  if (!sharesCookies(origin)) throw new FoyerError("ORIGIN_NOT_ALLOWED");
  const site = sites().atHost(new URL(origin).hostname);
  if (!site) throw new FoyerError("UNREGISTERED_HOST");
  return site;
}

export async function identifyCaller(
  request: Request,
  browser: Browser,
  siteName: string,
): Promise<SiteCaller> {
  const { address } = browser;
  const authorization = request.headers.get("authorization");
  if (presentsSiteKey(authorization)) {
    const site = siteFor(siteName, await requireSiteKey(authorization));
    const keyHash = hashToken(authorization?.split(" ").at(-1) ?? "");
    return { authority: fullAuthority(site, { actor: `key of ${site.slug}`, address }), keyHash };
  }

  let session: ActiveSession | undefined;
  let confinedTo: Site | undefined;
  if (isBearer(authorization)) {
    session = await checkSession(browserCredentials(browser, authorization));
    if (!session) throw new FoyerError("UNAUTHENTICATED");
    confinedTo = session.siteId ? sites().require(session.siteId) : undefined;
  } else {
    session = await requireHubSession(browser);
    confinedTo = siteOfPage(request);
    if (request.method !== "GET") requireCsrfToken(request, browser);
  }
  return { authority: personalAuthority(siteFor(siteName, confinedTo), session, address), session };
}
