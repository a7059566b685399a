import { providerStartPage, signOutPage, withReturnTo, type Provider } from "./hub-pages.js";
import { FoyerOptionsError, resolveHubOrigin, resolveSiteOrigin, type FoyerOptions } from "./options.js";
import { parseWebUrl } from "./parse-url.js";
import { publicUrl, type RequestOrHeaders } from "./request.js";

export type RequestOrUrl = RequestOrHeaders | URL | string;

export interface ReturnOptions extends FoyerOptions {
  /** Where to come back to, if not the current page: a URL, or a path on this site. */
  returnTo?: string;
}

export interface SignInOptions extends ReturnOptions {
  /** Skips the hub's page and goes straight to this provider. */
  provider?: Provider;
}

export function signInUrl(from: RequestOrUrl, options: SignInOptions = {}): string {
  return entryUrl("/login", from, options);
}

export function signUpUrl(from: RequestOrUrl, options: SignInOptions = {}): string {
  return entryUrl("/signup", from, options);
}

/** A form POST to this URL signs out at once; a link to it asks first. */
export function signOutUrl(from: RequestOrUrl, options: ReturnOptions = {}): string {
  return withReturnTo(signOutPage(resolveHubOrigin(options)), returnUrl(from, options));
}

/** The hub would take a bare path for one of its own, so only whole URLs are sent. */
export function absoluteReturnUrl(target: URL | string, base: URL | undefined): URL {
  const url = parseWebUrl(target, base);
  if (url) return url;
  throw new FoyerOptionsError(
    "The URL to return to must be a whole http or https URL. A path needs a request, siteOrigin or FOYER_SITE_ORIGIN.",
  );
}

function entryUrl(path: string, from: RequestOrUrl, options: SignInOptions): string {
  const hub = resolveHubOrigin(options);
  const page = options.provider ? providerStartPage(hub, options.provider) : new URL(path, hub);
  return withReturnTo(page, returnUrl(from, options));
}

function returnUrl(from: RequestOrUrl, options: ReturnOptions): URL | undefined {
  const current =
    typeof from === "string" || from instanceof URL
      ? absoluteReturnUrl(from, resolveSiteOrigin(options))
      : publicUrl(from, options);
  // `returnTo` may come from a query string, so one that makes no sense is dropped and does not throw.
  return (options.returnTo && parseWebUrl(options.returnTo, current)) || current;
}
