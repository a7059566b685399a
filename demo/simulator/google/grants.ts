import { LRUCache } from "lru-cache";
import { type Claims, mergeClaims, standardClaims, without } from "../claims";
import type { Fields } from "../oauth";
import type { Account } from "../personas";

export const emailScope = "https://www.googleapis.com/auth/userinfo.email";
export const profileScope = "https://www.googleapis.com/auth/userinfo.profile";
export const accessTokenSeconds = 3599;

const claimsByScope = {
  [emailScope]: ["email", "email_verified"],
  [profileScope]: ["name", "given_name", "family_name", "picture"],
};
const userinfoNames = [...Object.values(claimsByScope).flat(), "hd"];

/** What a person allowed, and the request that asked for it. */
export interface GoogleGrant {
  account: Account;
  scopes: string[];
  request: Fields;
}

export class GoogleGrants {
  readonly byCode = new LRUCache<string, GoogleGrant>({ max: 5000, ttl: 10 * 60_000 });
  readonly byAccessToken = new LRUCache<string, GoogleGrant>({ max: 5000, ttl: accessTokenSeconds * 1000 });
  readonly byRefreshToken = new LRUCache<string, GoogleGrant>({ max: 5000 });
}

function outOfScope(scopes: string[]): Claims {
  return without(
    Object.entries(claimsByScope).flatMap(([scope, names]) => (scopes.includes(scope) ? [] : names)),
  );
}

export function googleIdTokenClaims(
  clientId: string,
  { account, scopes }: Omit<GoogleGrant, "request">,
  flowClaims: Claims,
): Claims {
  const standard = { ...standardClaims("google", clientId), azp: clientId };
  return mergeClaims(standard, flowClaims, account.claims, outOfScope(scopes));
}

export function userinfoClaims({ account, scopes }: GoogleGrant): Claims {
  const profile = Object.fromEntries(userinfoNames.map((name) => [name, account.claims[name]]));
  return mergeClaims({ sub: account.subject }, profile, account.userinfo ?? {}, outOfScope(scopes));
}
