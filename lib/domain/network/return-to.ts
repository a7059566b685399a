import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { kindOfUrl } from "./hosts";

/** A URL inside the network. Only this module makes one, and redirects take nothing else. */
export type ReturnTo = string & { readonly brand: "ReturnTo" };

const MAX_BYTES = 4096;
// Parsers disagree about these: browsers drop tabs and line breaks, and read a backslash as a slash.
const AMBIGUOUS = /\p{Cc}|^[^?#]*\\/u;
const PATH_OR_URL = /^(\/(?!\/)|https?:\/\/[^/?#@]+([/?#]|$))/i;

/** Parses once, judges the parsed host and gives back the parsed URL. */
export function parseReturnTo(value: string | null | undefined): ReturnTo | undefined {
  if (!value || value.length > MAX_BYTES) return undefined;
  if (AMBIGUOUS.test(value) || !PATH_OR_URL.test(value)) return undefined;
  const url = URL.parse(value, config().FOYER_ORIGIN.origin);
  return url && url.href.length <= MAX_BYTES && kindOfUrl(url) !== "outside"
    ? (url.href as ReturnTo)
    : undefined;
}

/** For a return URL that was checked before it was stored. */
export const sealedReturnTo = z.custom<ReturnTo>((value) => typeof value === "string");

interface Asking {
  return_to?: string | null;
  google_redirect?: string | null;
  success_redirect_url?: string | null;
}

/** What a query, form or body asks for under any of the names for a return URL, unchecked. */
export function askedReturnTo(input: Asking): string | null | undefined {
  return input.return_to || input.google_redirect || input.success_redirect_url;
}

export function requestedReturnTo(input: Asking): ReturnTo | undefined {
  return parseReturnTo(askedReturnTo(input));
}

export type Query = Record<string, string | false | null | undefined>;

/** A page of the hub. Links are built from FOYER_ORIGIN, never from a request's Host. */
export function hubUrl(path: `/${string}`, query: Query = {}, fragment = ""): ReturnTo {
  return siteUrl(config().FOYER_ORIGIN.href as ReturnTo, path, query, fragment);
}

/** Another page on the origin of a URL that has passed. */
export function siteUrl(onSite: ReturnTo, path: `/${string}`, query: Query = {}, fragment = ""): ReturnTo {
  const url = new URL("/", onSite);
  url.pathname = path;
  url.hash = fragment;
  for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
  return url.href as ReturnTo;
}

/** Where a person lands who came with no return URL. */
export function defaultLanding(role: string | null): ReturnTo {
  const template = config().FOYER_ROLE_LANDING_URL;
  const forRole = role && template?.replaceAll("{role}", encodeURIComponent(role));
  return parseReturnTo(forRole) ?? hubUrl("/");
}

export function redirectTo(location: ReturnTo, status: 302 | 303 = 303): Response {
  return new Response(null, { status, headers: { location } });
}
