import { hashToken, randomToken } from "@/lib/platform/crypto/tokens";
import { localeSchema, negotiateLocale, type Locale } from "@/lib/platform/i18n/locale";
import { CookieJar } from "./cookies";
import { ADDRESS_HEADER } from "./forwarding";

const YEAR_SECONDS = 365 * 24 * 60 * 60;
const LOCALE_COOKIE = "__Host-foyer-language";
const KEY_COOKIE_PREFIX = "__Host-foyer-browser.";
// One for each tab that made its first visit at the same moment. They last a year, and go with every request.
const MAX_KEYS = 20;
const MAX_USER_AGENT_LENGTH = 400;

interface Caller {
  address: string;
  userAgent: string;
  locale: Locale;
}

export interface App extends Caller {
  kind: "app";
}

export interface Browser extends Caller {
  kind: "browser";
  cookies: CookieJar;
  /** Hashes of the random keys that this browser holds. They tie an attempt to it. */
  keyHashes: string[];
}

export type Client = App | Browser;

type ReadableHeaders = Pick<Headers, "get">;

/** A long one ends in a hash of the whole, so that a session bound to it is not judged by its beginning. */
export function shortUserAgent(header: string | null | undefined): string {
  if (!header || header.length <= MAX_USER_AGENT_LENGTH) return header ?? "";
  const hash = hashToken(header);
  return header.slice(0, MAX_USER_AGENT_LENGTH - hash.length) + hash;
}

export function readApp(headers: ReadableHeaders): App {
  return {
    kind: "app",
    address: headers.get(ADDRESS_HEADER) ?? "unknown",
    userAgent: shortUserAgent(headers.get("user-agent")),
    locale: negotiateLocale(headers.get("accept-language")),
  };
}

export function readBrowser(headers: ReadableHeaders): Browser {
  const app = readApp(headers);
  const cookies = new CookieJar(headers.get("cookie"));
  const keys = cookies.namesStartingWith(KEY_COOKIE_PREFIX).map((name) => cookies.get(name) ?? "");
  return {
    ...app,
    kind: "browser",
    locale: localeSchema.safeParse(cookies.get(LOCALE_COOKIE)).data ?? app.locale,
    cookies,
    keyHashes: keys.filter((key) => /^[\w-]{43}$/.test(key)).map(hashToken),
  };
}

/** The hash to store with something that only this browser may finish. */
export function ensureBrowserKey(browser: Browser): string {
  const [existing] = browser.keyHashes;
  if (existing) {
    for (const name of browser.cookies.namesStartingWith(KEY_COOKIE_PREFIX).slice(MAX_KEYS))
      browser.cookies.clearSent(name);
    return existing;
  }
  const key = randomToken();
  // The name is unique, so two tabs that start together do not overwrite each other's key.
  // SameSite=None lets it arrive with a provider's cross-site POST; alone, it authorises nothing.
  browser.cookies.set(KEY_COOKIE_PREFIX + randomToken(4), key, { sameSite: "none", maxAge: YEAR_SECONDS });
  const hash = hashToken(key);
  browser.keyHashes.push(hash);
  return hash;
}

export function rememberLocale(browser: Browser, locale: Locale): void {
  browser.cookies.set(LOCALE_COOKIE, locale, { maxAge: YEAR_SECONDS });
}
