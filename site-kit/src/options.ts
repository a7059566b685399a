import type { Entrance } from "./hub-pages.js";
import { parseHost, parseOrigin } from "./parse-url.js";

export interface FoyerOptions {
  /** The hub, e.g. `https://id.example.com`. Default: `FOYER_ORIGIN`. */
  hubOrigin?: string;
  /** Where this server reaches the hub. Default: `FOYER_INTERNAL_URL`, or else the hub's origin. */
  hubInternalUrl?: string;
  /** This site as browsers see it. Default: `FOYER_SITE_ORIGIN`, or else the hub's scheme and `Host`. */
  siteOrigin?: string;
  /** How long to wait for the hub's whole answer. Default: 5000. */
  timeoutMs?: number;
  /** The site has a host outside the hub's parent domain, and serves /auth/foyer/. Default: `FOYER_MAPPED`. */
  mapped?: boolean;
  /** A secret, for the site's server alone. Only its site's roles and tokens then count. Default: `FOYER_SITE_KEY`. */
  siteKey?: string;
  /**
   * Every host that this server serves, such as `shop.example.com` or `*.example.com`. Each counts as its own
   * site, whichever the key belongs to, and any other is refused. Default: `FOYER_SITE_HOSTS`, with commas between.
   */
  siteHosts?: readonly string[];
}

export const DEFAULT_TIMEOUT_MS = 5000;
/** Node's timers fire at once when asked for more. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

const ENVIRONMENT_NAMES = {
  hubOrigin: "FOYER_ORIGIN",
  hubInternalUrl: "FOYER_INTERNAL_URL",
  siteOrigin: "FOYER_SITE_ORIGIN",
} as const;

/** A mistake in the site's set-up. Nothing that a visitor sends or the hub answers causes one. */
export class FoyerOptionsError extends Error {
  override readonly name = "FoyerOptionsError";
}

export function resolveHubOrigin(options: FoyerOptions): URL {
  const origin = readOrigin(options, "hubOrigin");
  if (origin) return origin;
  throw new FoyerOptionsError(
    "foyer-site does not know the hub. Pass hubOrigin or, on a server, set FOYER_ORIGIN, e.g. https://id.example.com.",
  );
}

export function resolveHubInternalUrl(options: FoyerOptions): URL {
  const url = readOrigin(options, "hubInternalUrl") ?? resolveHubOrigin(options);
  // Browsers resolve *.localhost by themselves; Node does not.
  if (url.hostname.endsWith(".localhost")) url.hostname = "127.0.0.1";
  return url;
}

export function resolveSiteOrigin(options: FoyerOptions): URL | undefined {
  return readOrigin(options, "siteOrigin");
}

export function resolveTimeoutMs({ timeoutMs = DEFAULT_TIMEOUT_MS }: FoyerOptions): number {
  if (Number.isInteger(timeoutMs) && timeoutMs > 0 && timeoutMs <= MAX_TIMEOUT_MS) return timeoutMs;
  throw new FoyerOptionsError(`timeoutMs must be a whole number from 1 to ${MAX_TIMEOUT_MS}.`);
}

export function resolveMapped({ mapped }: FoyerOptions): boolean {
  if (mapped !== undefined) return mapped;
  const value = readEnvironment("FOYER_MAPPED") || "false";
  if (/^(true|false|1|0)$/i.test(value)) return /^(true|1)$/i.test(value);
  throw new FoyerOptionsError("FOYER_MAPPED must be true or false.");
}

export function resolveEntrance(options: FoyerOptions): Entrance {
  return { hub: resolveHubOrigin(options), mapped: resolveMapped(options) };
}

export function resolveSiteHosts({ siteHosts }: FoyerOptions): string[] {
  const entries = siteHosts ?? readEnvironment("FOYER_SITE_HOSTS")?.match(/[^\s,]+/g) ?? [];
  return entries.map((entry) => {
    const wildcard = entry.startsWith("*.") ? "*." : "";
    const hostname = parseHost(entry.slice(wildcard.length), "https:")?.hostname;
    if (hostname) return wildcard + hostname.replace(/\.$/, "");
    throw new FoyerOptionsError(
      `${siteHosts ? "siteHosts" : "FOYER_SITE_HOSTS"} must list host names in ASCII, with no scheme or path, e.g. shop.example.com or *.example.com.`,
    );
  });
}

export function readSiteKey(options: FoyerOptions): string | undefined {
  return (options.siteKey || readEnvironment("FOYER_SITE_KEY"))?.trim() || undefined;
}

export function resolveSiteKey(options: FoyerOptions): string {
  const key = readSiteKey(options);
  if (key && /^[\w-]+$/.test(key)) return key;
  throw new FoyerOptionsError(
    "foyer-site needs the site's key. Pass siteKey or set FOYER_SITE_KEY to what `foyer sites create` printed.",
  );
}

/** Unlike a spread, an override that is `undefined` leaves the default in place. */
export function withDefaults<Overrides extends FoyerOptions>(
  defaults: FoyerOptions,
  overrides: Overrides | undefined,
): FoyerOptions & Partial<Overrides> {
  const given = Object.entries(overrides ?? {}).filter(([, value]) => value !== undefined);
  return { ...defaults, ...(Object.fromEntries(given) as Partial<Overrides>) };
}

function readOrigin(options: FoyerOptions, name: keyof typeof ENVIRONMENT_NAMES): URL | undefined {
  const value = options[name] || readEnvironment(ENVIRONMENT_NAMES[name]);
  if (!value) return undefined;
  const origin = parseOrigin(value);
  if (origin) return origin;
  // The value stays out of the message, as it may hold a password.
  throw new FoyerOptionsError(
    `${options[name] ? name : ENVIRONMENT_NAMES[name]} must be an http or https origin with no path, query or user name, e.g. https://name.example.com.`,
  );
}

function readEnvironment(name: string): string | undefined {
  return typeof process === "undefined" ? undefined : process.env[name];
}
