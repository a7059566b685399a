import ipaddr from "ipaddr.js";
import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { kindOfHost } from "@/lib/domain/network/hosts";
import { NETWORK_COOKIE, SITE_COOKIE } from "@/lib/domain/sessions/cookies";

// Every value goes into a configuration file unquoted, so each is held to what is harmless there.

const isPort = (text: string): boolean => /^[1-9]\d{0,4}$/.test(text) && Number(text) <= 65_535;

function isHostAndPort(text: string): boolean {
  const [, ipv6, port = ""] = /^(?:\w[\w.-]*|\[([\da-f:.]+)\]):(\d+)$/i.exec(text) ?? [];
  return isPort(port) && (ipv6 === undefined || ipaddr.IPv6.isValid(ipv6));
}

const hostAndPort = z
  .string()
  .refine(isHostAndPort, "must be a host and a port, such as 127.0.0.1:8080, with no scheme or path.");

const publicPath = z
  .string()
  .regex(
    /^(\/\.?[\w~@-]+(\.[\w~@-]+)*)+\/?$|^\/$/,
    "must be a path such as /robots.txt, or a folder such as /static/, with no wildcard.",
  );

const addressRange = z
  .union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()], "must be an address or a range, such as 10.0.0.0/8.")
  .refine((range) => !range.endsWith("/0"), "must not hold every address: visitors could choose their own.");

export const proxyOptionsSchema = z.object({
  upstream: hostAndPort,
  hub: hostAndPort.optional(),
  port: z.string().refine(isPort, "must be a number from 1 to 65535.").optional(),
  public: z.array(publicPath).default([]),
  behind: z.array(addressRange).default([]),
});
export type ProxyOptions = z.infer<typeof proxyOptionsSchema>;

export interface GuardedHost {
  hostname: string;
  /** With the port, unless that is the scheme's own. */
  host: string;
  /** For the names of a configuration's parts. */
  label: string;
  isMapped: boolean;
  /** Foyer's cookie on this host, which the app must not get. */
  cookie: string;
}

/** What the configuration of any proxy is written from. */
export interface Plan {
  hosts: GuardedHost[];
  port: string;
  isTls: boolean;
  hub: string;
  upstream: string;
  /** Matches the raw path and query of a request that needs no sign-in. */
  publicPattern?: string;
  /** The addresses of a CDN or load balancer in front. */
  behind: string[];
}

// No "..", ";", "\" or encoded ASCII but a space: the app might resolve those to a path outside the folder.
const BELOW_FOLDER = "([.]?([A-Za-z0-9_~@+=,/-]|%(20|[89A-Fa-f][0-9A-Fa-f])))*";

/** Without a backslash, which each proxy would want escaped in its own way. */
function patternOf(paths: string[]): string | undefined {
  const choices = paths.map(
    (path) => path.replaceAll(".", "[.]") + (path !== "/" && path.endsWith("/") ? BELOW_FOLDER : ""),
  );
  return paths.length > 0 ? `^(${choices.join("|")})([?]|$)` : undefined;
}

function ownAddress(): string {
  const { HOST, PORT } = config();
  if (HOST === "0.0.0.0" || HOST === "::") return `127.0.0.1:${PORT}`;
  return HOST.includes(":") ? `[${HOST}]:${PORT}` : `${HOST}:${PORT}`;
}

export function planProxy(hostnames: string[], options: ProxyOptions): Plan {
  // A site has the hub's scheme, and only a hub on localhost may be http.
  const isTls = config().FOYER_ORIGIN.protocol === "https:";
  const usualPort = isTls ? "443" : "80";
  const { port = usualPort, hub = ownAddress(), upstream, behind } = options;
  const hosts = hostnames.map((hostname) => {
    const isMapped = kindOfHost(hostname) === "mapped";
    return {
      hostname,
      host: port === usualPort ? hostname : `${hostname}:${port}`,
      label: hostname.replaceAll(".", "_"),
      isMapped,
      cookie: isMapped ? SITE_COOKIE : NETWORK_COOKIE,
    };
  });
  return { hosts, port, isTls, hub, upstream, publicPattern: patternOf(options.public), behind };
}
