import { cookieValues } from "@/lib/platform/http/cookies";
import { SITE_COOKIE } from "@/lib/domain/sessions/cookies";

/** The token in a mapped host's cookie. Nothing tells which of two different ones is meant, so neither counts. */
export function siteCookieToken(cookieHeader: string | null | undefined): string | undefined {
  const tokens = cookieValues(cookieHeader, SITE_COOKIE);
  return tokens.every((token) => token === tokens[0]) ? tokens[0] : undefined;
}
