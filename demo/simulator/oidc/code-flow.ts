import type { Request, RequestHandler } from "express";
import { type Authorization, type Callback, callbackTo, responseModeSchema } from "../authorization";
import { type Claims, mergeClaims, nowSeconds, outOfScope, randomToken } from "../claims";
import { accessTokenSeconds, type CodeProblem, type Grant, Grants } from "../grants";
import { type KeyRing, signFor } from "../key-ring";
import {
  bearerToken,
  clientCredentials,
  type Fields,
  formFields,
  isValidPkceRequest,
  OAuthError,
  queryFields,
  words,
} from "../oauth";
import type { WebClient } from "../options";
import type { Account } from "../personas";

export type Problem =
  | CodeProblem
  | "client"
  | "secret"
  | "unregisteredUri"
  | "responseType"
  | "responseMode"
  | "scope"
  | "challenge"
  | "prompt"
  | "notSignedIn"
  | "cancelled"
  | "grantType";

/** What sets one OpenID provider apart from another. */
export interface Dialect {
  clients: WebClient[];
  keys: () => Promise<KeyRing>;
  /** Every scope that may be asked for, with the claims that only it releases. */
  claimsByScope: Record<string, string[]>;
  userinfoNames: string[];
  refusal: (problem: Problem) => OAuthError;
  /** Added to every callback. */
  callbackFields(): Fields;
  /** The issuer, and whatever else the provider adds to an account's claims. */
  ownClaims(grant: Grant): Claims;
}

const knownPrompts = ["none", "login", "consent", "select_account"];

/** OpenID Connect's authorization code flow. */
export class CodeFlow {
  private readonly grants = new Grants();

  constructor(private readonly dialect: Dialect) {}

  /** `admit` returns the account as this endpoint knows it, or throws. */
  authorize(url: URL, admit = (account: Account): Account => account): Authorization {
    const { dialect, grants } = this;
    const request = queryFields(url);
    const { redirect_uri: redirectUri = "" } = request;
    if (!this.client(request.client_id).redirectUris.includes(redirectUri)) {
      throw dialect.refusal("unregisteredUri");
    }

    const mode = responseModeSchema.catch("query").parse(request.response_mode);
    const reply = (fields: Fields): Callback =>
      callbackTo(redirectUri, mode, { ...fields, state: request.state, ...dialect.callbackFields() });
    const refuse = (problem: Problem): Callback => {
      const { code, message } = dialect.refusal(problem);
      return reply({ error: code, error_description: message });
    };
    const problem = this.findProblem(request);
    if (problem) return { refusal: refuse(problem) };

    return {
      cancel: () => refuse("cancelled"),
      approve(account) {
        const code = randomToken();
        grants.byCode.set(code, { account: admit(account), scopes: words(request.scope), request });
        return reply({ code });
      },
    };
  }

  redeem(request: Request): Grant {
    const { refusal } = this.dialect;
    const form = formFields(request);
    const { clientId, clientSecret } = clientCredentials(request, form);
    const client = this.client(clientId);
    if (clientSecret !== client.clientSecret) throw refusal("secret");
    if (form.grant_type !== "authorization_code") throw refusal("grantType");
    return this.grants.redeem(client.clientId, form, refusal);
  }

  async issueTokens(grant: Grant): Promise<object> {
    const { account, scopes, request } = grant;
    const accessToken = randomToken();
    this.grants.byAccessToken.set(accessToken, grant);
    const iat = nowSeconds();
    const claims = this.claimsOf(grant, {
      aud: request.client_id,
      iat,
      exp: iat + 3600,
      nonce: request.nonce,
    });
    return {
      token_type: "Bearer",
      scope: scopes.join(" "),
      expires_in: accessTokenSeconds,
      access_token: accessToken,
      ...(scopes.includes("openid") && {
        id_token: await signFor(account, await this.dialect.keys(), claims),
      }),
    };
  }

  readonly userinfo: RequestHandler = (request, response) => {
    const grant = this.grants.byAccessToken.get(bearerToken(request));
    if (!grant) {
      response.set("WWW-Authenticate", 'Bearer error="invalid_token"');
      throw new OAuthError(401, "invalid_token", "The access token is unknown or expired.");
    }
    const { userinfoNames, claimsByScope } = this.dialect;
    const claims = this.claimsOf(grant);
    const profile = Object.fromEntries(userinfoNames.map((name) => [name, claims[name]]));
    response.json(
      mergeClaims(profile, grant.account.userinfo ?? {}, outOfScope(claimsByScope, grant.scopes)),
    );
  };

  private claimsOf(grant: Grant, standard: Claims = {}): Claims {
    const withheld = outOfScope(this.dialect.claimsByScope, grant.scopes);
    return mergeClaims(standard, this.dialect.ownClaims(grant), grant.account.claims, withheld);
  }

  private client(id: string | undefined): WebClient {
    const named = this.dialect.clients.filter(({ clientId }) => clientId === id);
    if (!named[0]) throw this.dialect.refusal("client");
    return { ...named[0], redirectUris: named.flatMap(({ redirectUris }) => redirectUris) };
  }

  private findProblem(request: Fields): Problem | undefined {
    const scopes = words(request.scope);
    const prompts = words(request.prompt);
    if (request.response_type !== "code") return "responseType";
    if (!responseModeSchema.optional().safeParse(request.response_mode).success) return "responseMode";
    if (scopes.length === 0 || !scopes.every((scope) => Object.hasOwn(this.dialect.claimsByScope, scope))) {
      return "scope";
    }
    if (!isValidPkceRequest(request)) return "challenge";
    if (!prompts.every((prompt) => knownPrompts.includes(prompt))) return "prompt";
    return prompts.includes("none") ? "notSignedIn" : undefined;
  }
}
