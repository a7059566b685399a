import { fullAuthority, personalAuthority, type Authority } from "@/lib/domain/access/authority";
import { config } from "@/lib/platform/config/config";
import { hashToken, isSameToken } from "@/lib/platform/crypto/tokens";
import { spendInBatches } from "@/lib/platform/http/batched-limits";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { personLimit } from "@/lib/platform/http/limits";
import { HUB_SITE_ID, sites, type Site } from "@/lib/domain/network/directory";
import { sharesCookies } from "@/lib/domain/network/hosts";
import { requestOrigin } from "@/lib/domain/network/request-origin";
import { presentsSiteKey, requireSiteKey } from "@/lib/domain/network/site-keys";
import { reaches } from "@/lib/domain/sessions/audience";
import { isBearer, requireBearerSession, requireHubSession } from "@/lib/domain/sessions/check";
import { HUB_COOKIE } from "@/lib/domain/sessions/cookies";
import type { ActiveSession } from "@/lib/domain/sessions/load";

export interface SiteCaller {
  authority: Authority;
  /** Absent when the caller is the site's server. */
  session?: ActiveSession;
}

/** Names the site of the caller's key, token or page. */
const OWN_SITE = "current";

/** Browsers leave Origin out of a GET to the page's own origin. */
const originOf = (request: Request): string =>
  requestOrigin(request) ?? request.headers.get("origin") ?? config().FOYER_ORIGIN.origin;

/** Made from the hub cookie, which no sibling can read, and good for one origin. */
export function csrfToken(request: Request, browser: Browser): string {
  return hashToken(`csrf ${originOf(request)} ${browser.cookies.get(HUB_COOKIE)}`);
}

function requireCsrfToken(request: Request, browser: Browser): void {
  const isRight = isSameToken(request.headers.get("x-csrf-token") ?? "", csrfToken(request, browser));
  if (!isRight || !requestOrigin(request)) throw new FoyerError("INVALID_CSRF_TOKEN");
}

const anotherSite = (): FoyerError => new FoyerError("FORBIDDEN", { reason: "That is another site." });

/** The site that is asked for, if the caller is not confined to another. */
function siteFor(name: string, confinedTo: Site | undefined): Site {
  if (!confinedTo) return sites().require(name);
  if (name === OWN_SITE || sites().find(name)?.id === confinedTo.id) return confinedTo;
  throw anotherSite();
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

const hashOfBearer = (authorization: string): string => hashToken(authorization.split(" ").at(-1) ?? "");

async function byKey({ address }: Browser, authorization: string, siteName: string): Promise<SiteCaller> {
  const site = siteFor(siteName, await requireSiteKey(authorization));
  const basis = { kind: "key", hash: hashOfBearer(authorization) } as const;
  return { authority: fullAuthority(site, { actor: `key of ${site.slug}`, address }, basis) };
}

/** It skips the checks of origin and CSRF token, so the cookies count for nothing, whoever's token this is. */
async function byToken(browser: Browser, authorization: string, siteName: string): Promise<SiteCaller> {
  const session = await requireBearerSession(browser, authorization, "own-site");
  const site = sites().find(siteName === OWN_SITE ? (session.siteId ?? "") : siteName);
  if (!reaches(session, { site })) throw anotherSite();
  if (!site) throw new FoyerError("SITE_NOT_FOUND");
  const tokenHash = hashOfBearer(authorization);
  return { authority: personalAuthority(site, session, browser.address, { tokenHash }), session };
}

async function byCookies(request: Request, browser: Browser, siteName: string): Promise<SiteCaller> {
  const session = await requireHubSession(browser);
  const confinedTo = siteOfPage(request);
  if (request.method !== "GET") requireCsrfToken(request, browser);
  const isSibling = confinedTo && confinedTo.id !== HUB_SITE_ID;
  const pageHost = isSibling ? new URL(originOf(request)).hostname : undefined;
  return {
    authority: personalAuthority(siteFor(siteName, confinedTo), session, browser.address, { pageHost }),
    session,
  };
}

export async function identifyCaller(
  request: Request,
  browser: Browser,
  siteName: string,
): Promise<SiteCaller> {
  const authorization = request.headers.get("authorization") ?? "";
  if (presentsSiteKey(authorization)) return byKey(browser, authorization, siteName);
  const caller = await (isBearer(authorization)
    ? byToken(browser, authorization, siteName)
    : byCookies(request, browser, siteName));
  if (request.method !== "GET" && caller.session)
    await spendInBatches(personLimit("siteWrites", caller.session.user.id));
  return caller;
}
