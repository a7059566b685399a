import { config } from "@/lib/config/config";
import { isWithinDomain } from "@/lib/config/domains";

export type HostKind = "hub" | "sibling" | "outside";

// URL parsing lets through names that no site has, such as "a..example.com" or "*.example.com".
const HOSTNAME = /^[a-z0-9_-]+(\.[a-z0-9_-]+)*$/;

export function kindOfHost(hostname: string): HostKind {
  const { FOYER_ORIGIN: hub, FOYER_COOKIE_DOMAIN: parentDomain } = config();
  if (hostname === hub.hostname) return "hub";
  if (parentDomain && HOSTNAME.test(hostname) && isWithinDomain(hostname, parentDomain)) return "sibling";
  return "outside";
}

export function isInNetwork(url: URL): boolean {
  const { FOYER_ORIGIN: hub, FOYER_COOKIE_DOMAIN: parentDomain } = config();
  // Start-up allows an http hub only on localhost.
  if (url.protocol !== "https:" && url.protocol !== hub.protocol) return false;
  if (url.username || url.password) return false;
  return parentDomain ? kindOfHost(url.hostname) !== "outside" : url.origin === hub.origin;
}

export function isNetworkOrigin(origin: string | null | undefined): origin is string {
  const url = origin ? URL.parse(origin) : null;
  return url !== null && url.origin === origin && isInNetwork(url);
}

/** The origin that a Host header stands for. The scheme is the hub's: proxies often do not say. */
export function originOfHost(host: string | null | undefined): URL | undefined {
  if (!host || !/^[\w.:[\]-]+$/.test(host)) return undefined;
  return URL.parse(`${config().FOYER_ORIGIN.protocol}//${host}`) ?? undefined;
}
