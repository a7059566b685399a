import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";
import type { ErrorCode } from "@/lib/platform/http/errors";
import { hostnameOf } from "@/lib/domain/network/directory";
import { kindOfHost, originOfHost, type HostKind } from "@/lib/domain/network/hosts";
import { parseReturnTo, type ReturnTo } from "@/lib/domain/network/return-to";
import type { Question } from "./answer";

/** What the visitor asked the proxy for. */
export interface Target {
  host?: string;
  hostname: string;
  kind: HostKind;
  /** Why nobody can be let in there. */
  fault?: ErrorCode;
}

// Whoever sends one of these guards a page, so a missing host is a mistake.
const PAGE_HEADERS = ["x-forwarded-uri", "x-forwarded-method", "x-original-url", "x-original-uri"];

const faulty = (fault: ErrorCode): Target => ({ hostname: "", kind: "outside", fault });

/** In development, an app may be at another port of the hub's own localhost. */
function isLocalNeighbour(host: string): boolean {
  const url = originOfHost(host);
  return !!url?.port && url.port !== config().FOYER_ORIGIN.port && isLocalhost(url.hostname);
}

/** Policy comes from headers only: Caddy appends the visitor's query to this URL. */
export function targetOf(question: Question, needsProxy: boolean): Target {
  const host = question.header("x-forwarded-host");
  if (host === undefined) return directTarget(question, needsProxy);
  if (!question.isFromTrustedProxy()) return faulty("UNTRUSTED_PROXY");
  // A list of hosts is no registered host, so it is refused whole.
  const hostname = hostnameOf(host) ?? "";
  const kind = kindOfHost(hostname);
  // The hub's own TLS proxy writes the hub's name over the app's, and everyone is a member of the hub.
  if (kind === "hub" && (needsProxy || guardsPage(question)) && !isLocalNeighbour(host))
    return faulty("FORWARDED_HOST_LOST");
  return { host, hostname, kind, fault: kind === "outside" ? "UNREGISTERED_HOST" : undefined };
}

function guardsPage(question: Question): boolean {
  return PAGE_HEADERS.some((name) => question.header(name) !== undefined);
}

/** A program that asks for itself, and names no site but by Host. */
function directTarget(question: Question, needsProxy: boolean): Target {
  // Falling back to Host for a proxy would skip a members-only site's policy without anyone noticing.
  if (needsProxy || guardsPage(question))
    return faulty(question.isFromTrustedProxy() ? "FORWARDED_HOST_LOST" : "UNTRUSTED_PROXY");
  const host = question.header("host") ?? "";
  const hostname = hostnameOf(host);
  return hostname ? { host, hostname, kind: kindOfHost(hostname) } : faulty("UNREGISTERED_HOST");
}

/** The page that the visitor asked for, or its host's first page if that URL cannot be returned to. */
export function pageOf(question: Question, { host }: Target): ReturnTo | undefined {
  const origin = originOfHost(host)?.origin;
  if (!origin) return undefined;
  // Node reads a header as Latin-1, and a URI that was sent unescaped is UTF-8.
  const uri = Buffer.from(question.header("x-forwarded-uri") ?? "/", "latin1").toString();
  return parseReturnTo(uri.startsWith("/") ? origin + uri : origin) ?? parseReturnTo(origin);
}
