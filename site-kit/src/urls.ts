import { signInPage, signOutPage, signUpPage, withReturnTo } from "./hub-pages.js";
import { FoyerOptionsError, resolveEntrance, resolveSiteOrigin, type FoyerOptions } from "./options.js";
import { parseWebUrl } from "./parse-url.js";
import type { ProviderId } from "./providers.js";
import { publicUrl, type RequestOrHeaders } from "./request.js";

export type RequestOrUrl = RequestOrHeaders | URL | string;

export interface ReturnOptions extends FoyerOptions {
  /** Where to come back to, if not the current page: a URL, or a path on this site. */
  returnTo?: string;
}

export interface SignInOptions extends ReturnOptions {
  /** Skips the hub's page and goes straight to this provider. */
  provider?: ProviderId;
}

export function signInUrl(from: RequestOrUrl, options: SignInOptions = {}): string {
  return leadingBack(signInPage(resolveEntrance(options), options.provider), from, options);
}

export function signUpUrl(from: RequestOrUrl, options: SignInOptions = {}): string {
  return leadingBack(signUpPage(resolveEntrance(options), options.provider), from, options);
}

/** A form POST to this URL signs out at once; a link to it asks first. */
export function signOutUrl(from: RequestOrUrl, options: ReturnOptions = {}): string {
  return leadingBack(signOutPage(resolveEntrance(options)), from, options);
}

/** The hub's page for joining a self-join site. It signs the person in first if need be. */
export function joinUrl(from: RequestOrUrl, options: ReturnOptions = {}): string {
  const { hub, mapped } = resolveEntrance(options);
  const current = currentUrl(from, options);
  const page = new URL("/join", hub);
  if (current) page.searchParams.set("site", current.hostname);
  // Someone who signs in on the way is not yet known to a mapped host, so they return through its handoff.
  return withReturnTo(page, mapped ? signInUrl(from, options) : returnUrl(current, options));
}

/** The hub would take a bare path for one of its own, so only whole URLs are sent. */
export function absoluteReturnUrl(target: URL | string, base: URL | undefined): URL {
  const url = parseWebUrl(target, base);
  if (url) return url;
  throw new FoyerOptionsError(
    "The URL to return to must be a whole http or https URL. A path needs a request, siteOrigin or FOYER_SITE_ORIGIN.",
  );
}

/** On a mapped site `page` is a path, which stays one only if the request names no usable host. */
function leadingBack(page: string, from: RequestOrUrl, options: ReturnOptions): string {
  const current = currentUrl(from, options);
  return withReturnTo(parseWebUrl(page, current) ?? page, returnUrl(current, options));
}

function currentUrl(from: RequestOrUrl, options: FoyerOptions): URL | undefined {
  return typeof from === "string" || from instanceof URL
    ? absoluteReturnUrl(from, resolveSiteOrigin(options))
    : publicUrl(from, options);
}

function returnUrl(current: URL | undefined, { returnTo }: ReturnOptions): URL | undefined {
  // `returnTo` may come from a query string, so one that makes no sense is dropped and does not throw.
  return (returnTo && parseWebUrl(returnTo, current)) || current;
}
