import { LRUCache } from "lru-cache";
import { type Claims, mergeClaims, nowSeconds, standardClaims, without } from "../claims";
import type { Fields } from "../oauth";
import type { Account } from "../personas";
import { type Consent, Consents } from "./consents";

export interface AppleGrant {
  account: Account;
  request: Fields;
}

export class AppleGrants {
  readonly byCode = new LRUCache<string, AppleGrant>({ max: 5000, ttl: 5 * 60_000 });
  readonly consents: Consents;

  constructor(directory: string | undefined) {
    this.consents = new Consents(directory);
  }
}

export function appleIdTokenClaims(
  clientId: string,
  { scopes, claims }: Pick<Consent, "scopes" | "claims">,
  flowClaims: Claims,
): Claims {
  const standard = { ...standardClaims("apple", clientId), auth_time: nowSeconds(), nonce_supported: true };
  const outOfScope = scopes.includes("email") ? [] : ["email", "email_verified", "is_private_email"];
  return mergeClaims(standard, flowClaims, claims, without(outOfScope));
}
