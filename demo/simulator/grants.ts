import { LRUCache } from "lru-cache";
import { type Fields, OAuthError, satisfiesPkce } from "./oauth";
import type { Account } from "./personas";

export const accessTokenSeconds = 3599;
const codeLifetimeMs = 10 * 60_000;

/** What a person allowed, and the request that asked for it. */
export interface Grant {
  account: Account;
  scopes: string[];
  request: Fields;
}

const codeProblems = {
  code: "The code is unknown, used or expired.",
  redirectUri: "The code was issued for another redirect URI.",
  verifier: "Invalid code verifier.",
};
export type CodeProblem = keyof typeof codeProblems;

export function invalidGrant(problem: CodeProblem): OAuthError {
  return new OAuthError(400, "invalid_grant", codeProblems[problem]);
}

export class Grants {
  readonly byCode = new LRUCache<string, Grant>({ max: 5000, ttl: codeLifetimeMs });
  readonly byAccessToken = new LRUCache<string, Grant>({ max: 5000, ttl: accessTokenSeconds * 1000 });

  /** Any attempt spends the code. */
  redeem(clientId: string, form: Fields, refusal: (problem: CodeProblem) => Error): Grant {
    const { code = "", redirect_uri: redirectUri, code_verifier: verifier } = form;
    const grant = this.byCode.get(code);
    this.byCode.delete(code);
    if (grant?.request.client_id !== clientId) throw refusal("code");
    if (redirectUri !== grant.request.redirect_uri) throw refusal("redirectUri");
    if (!satisfiesPkce(grant.request, verifier)) throw refusal("verifier");
    return grant;
  }
}
