import { config } from "@/lib/platform/config/config";
import { isLocalhost, isWithinDomain } from "@/lib/platform/config/domains";
import { sites } from "./directory";

export type HostKind = "hub" | "sibling" | "mapped" | "outside";

// URL parsing lets through names that no site has, such as "a..example.com" or "*.example.com".
export const HOSTNAME = /^[a-z0-9_-]+(\.[a-z0-9_-]+)*$/;

export function kindOfHost(hostname: string): HostKind {
  const { FOYER_ORIGIN: hub, FOYER_COOKIE_DOMAIN: parentDomain } = config();
  if (hostname === hub.hostname) return "hub";
  if (parentDomain && isWithinDomain(hostname, parentDomain) && HOSTNAME.test(hostname)) return "sibling";
  return sites().atHost(hostname) ? "mapped" : "outside";
}

export function kindOfUrl(url: URL): HostKind {
  const { FOYER_ORIGIN: hub, FOYER_COOKIE_DOMAIN: parentDomain } = config();
  // Start-up allows an http hub only on localhost.
  const isLocalHttp = url.protocol === "http:" && hub.protocol === "http:" && isLocalhost(url.hostname);
  if ((url.protocol !== "https:" && !isLocalHttp) || url.username || url.password) return "outside";
  const kind = kindOfHost(url.hostname);
  return kind === "hub" && !parentDomain && url.origin !== hub.origin ? "outside" : kind;
}

export function kindOfOrigin(origin: string | null | undefined): HostKind {
  const url = origin ? URL.parse(origin) : null;
  return url && url.origin === origin ? kindOfUrl(url) : "outside";
}

/** Whether a browser on this origin sends the hub its cookies. */
export function sharesCookies(origin: string | null | undefined): origin is string {
  const kind = kindOfOrigin(origin);
  return kind === "hub" || kind === "sibling";
}

/** The origin that a Host header stands for. The scheme is the hub's: proxies often do not say. */
export function originOfHost(host: string | null | undefined): URL | undefined {
  if (!host || !/^[\w.:[\]-]+$/.test(host)) return undefined;
  return URL.parse(`${config().FOYER_ORIGIN.protocol}//${host}`) ?? undefined;
}
