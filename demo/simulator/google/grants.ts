import { LRUCache } from "lru-cache";
import { type Claims, mergeClaims, outOfScope, standardClaims } from "../claims";
import { type Grant, Grants } from "../grants";

export const emailScope = "https://www.googleapis.com/auth/userinfo.email";
export const profileScope = "https://www.googleapis.com/auth/userinfo.profile";

const claimsByScope = {
  [emailScope]: ["email", "email_verified"],
  [profileScope]: ["name", "given_name", "family_name", "picture"],
};
const userinfoNames = [...Object.values(claimsByScope).flat(), "hd"];

export class GoogleGrants extends Grants {
  readonly byRefreshToken = new LRUCache<string, Grant>({ max: 5000 });
}

export function googleIdTokenClaims(
  clientId: string,
  { account, scopes }: Omit<Grant, "request">,
  flowClaims: Claims,
): Claims {
  const standard = { ...standardClaims("google", clientId), azp: clientId };
  return mergeClaims(standard, flowClaims, account.claims, outOfScope(claimsByScope, scopes));
}

export function userinfoClaims({ account, scopes }: Grant): Claims {
  const profile = Object.fromEntries(userinfoNames.map((name) => [name, account.claims[name]]));
  return mergeClaims(
    { sub: account.subject },
    profile,
    account.userinfo ?? {},
    outOfScope(claimsByScope, scopes),
  );
}
