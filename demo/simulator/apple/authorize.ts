import {
  type Authorize,
  type Callback,
  callbackTo,
  type ResponseMode,
  responseModeSchema,
} from "../authorization";
import { halfHash, mergeClaims, randomToken, without } from "../claims";
import type { KeyRing } from "../key-ring";
import { type Fields, OAuthError, queryFields, required, words } from "../oauth";
import type { AppleClient } from "../options";
import type { Account } from "../personas";
import { type AppleGrants, appleIdTokenClaims } from "./grants";

export const appleAuthorizePath = "/auth/authorize";

const knownScopes = ["openid", "name", "email"];

interface AppleRequest {
  fields: Fields;
  redirectUri: string;
  scopes: string[];
  mode: ResponseMode;
  wantsIdToken: boolean;
}

function invalidRequest(description: string): OAuthError {
  return new OAuthError(400, "invalid_request", description);
}

/** Apple sends none of these errors back to the client. */
function parseRequest(client: AppleClient, url: URL): AppleRequest {
  const fields = queryFields(url);
  if (fields.client_id !== client.clientId) throw new OAuthError(400, "invalid_client", "Invalid client.");
  const redirectUri = required(fields, "redirect_uri");
  if (!client.redirectUris.includes(redirectUri)) throw invalidRequest("Invalid web redirect url.");
  if (/[?&]scope=[^&]*\+/.test(url.search)) throw invalidRequest("Separate scopes with %20, not with +.");

  const responseType = words(required(fields, "response_type")).sort().join(" ");
  if (responseType !== "code" && responseType !== "code id_token") {
    throw new OAuthError(400, "unsupported_response_type", 'Use "code" or "code id_token".');
  }
  const wantsIdToken = responseType !== "code";
  const scopes = words(fields.scope);
  if (!scopes.every((scope) => knownScopes.includes(scope))) {
    throw new OAuthError(400, "invalid_scope", "The scopes are name and email.");
  }
  const mode = responseModeSchema
    .default(wantsIdToken ? "fragment" : "query")
    .safeParse(fields.response_mode).data;
  if (!mode) throw invalidRequest("Invalid response_mode.");
  if (scopes.length > 0 && mode !== "form_post") {
    throw invalidRequest("response_mode must be form_post when a scope is requested.");
  }
  if (wantsIdToken && mode === "query") throw invalidRequest("An ID token cannot be sent in the query.");
  return { fields, redirectUri, scopes, mode, wantsIdToken };
}

function firstTimeUser({ claims, user }: Account, scopes: string[]): string | undefined {
  if (user === null) return undefined;
  const outOfScope = without(["name", "email"].filter((scope) => !scopes.includes(scope)));
  const shared = mergeClaims({ email: claims.email }, user ?? {}, outOfScope);
  return Object.keys(shared).length > 0 ? JSON.stringify(shared) : undefined;
}

export function appleAuthorizer(client: AppleClient, grants: AppleGrants, keys: KeyRing): Authorize {
  return (url) => {
    const { fields, redirectUri, scopes, mode, wantsIdToken } = parseRequest(client, url);
    const reply = (result: Fields): Callback =>
      callbackTo(redirectUri, mode, { state: fields.state, ...result });
    return {
      cancel: () => reply({ error: "user_cancelled_authorize" }),
      async approve(account) {
        const user = grants.consents.of(account.subject) ? undefined : firstTimeUser(account, scopes);
        const consent = grants.consents.grant(account.subject, scopes, account.claims);
        const code = `c${randomToken()}`;
        grants.byCode.set(code, { account, request: fields });
        const claims = appleIdTokenClaims(client.clientId, consent, {
          nonce: fields.nonce,
          c_hash: halfHash(code),
        });
        return reply({ code, id_token: wantsIdToken ? await keys.sign(claims) : undefined, user });
      },
    };
  };
}
