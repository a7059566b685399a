import type { RequestHeaders } from "./request.js";

export const NETWORK_COOKIE = "__Secure-foyer-session";
/** On a mapped host: the token that the handoff gave it. */
export const SITE_COOKIE = "__Host-foyer-site";

export const SITE_TOKEN = /^foyer_st_[\w-]+$/;

// Not String's trim: browsers let a subdomain plant a name with a no-break space before `__Host-`.
const trim = (text: string): string => /[^ \t](?:.*[^ \t])?/s.exec(text)?.[0] ?? "";

/** Every name and value, repeated names included. */
export function cookiePairs(headers: RequestHeaders): [string, string][] {
  return (headers.get("cookie") ?? "").split(";").flatMap((pair): [string, string][] => {
    const equals = pair.indexOf("=");
    return equals > 0 ? [[trim(pair.slice(0, equals)), trim(pair.slice(equals + 1))]] : [];
  });
}

/** Nothing tells which of two different values is the real one, so neither counts. */
export function readCookie(headers: RequestHeaders, wanted: string): string | undefined {
  const [first, ...others] = cookiePairs(headers).flatMap(([name, value]) =>
    name === wanted ? [value] : [],
  );
  return others.every((other) => other === first) ? first : undefined;
}

export function readSiteToken(headers: RequestHeaders): string | undefined {
  return SITE_TOKEN.exec(readCookie(headers, SITE_COOKIE) ?? "")?.[0];
}

/** A Set-Cookie line. With no age, the cookie ends with the browser. */
export function setCookie(name: string, value: string, maxAgeSeconds: number | null): string {
  const age = maxAgeSeconds === null ? "" : `; Max-Age=${maxAgeSeconds}`;
  return `${name}=${value}${age}; Path=/; HttpOnly; Secure; SameSite=Lax`;
}

export function clearCookie(name: string): string {
  return setCookie(name, "", 0);
}
