import { type Authorize, type Callback, callbackTo } from "../authorization";
import { randomToken } from "../claims";
import type { Grants } from "../grants";
import { type Fields, OAuthError, queryFields, words } from "../oauth";
import type { WebClient } from "../options";
import { errorFields } from "./errors";

const issuer = "https://github.com/login/oauth";

function isValidPkce({ code_challenge: challenge, code_challenge_method: method }: Fields): boolean {
  return challenge === undefined ? method === undefined : method === "S256" && challenge.length === 43;
}

export function githubAuthorizer(client: WebClient, grants: Grants): Authorize {
  return (url) => {
    const query = queryFields(url);
    const [registered = ""] = client.redirectUris;
    if (query.client_id !== client.clientId) throw new OAuthError(404, "not_found", "There is no such app.");
    if (!isValidPkce(query)) {
      throw new OAuthError(
        400,
        "invalid_request",
        "PKCE needs the method S256 and a challenge of 43 characters.",
      );
    }

    const redirectUri = query.redirect_uri ?? registered;
    const reply = (fields: Fields, to = redirectUri): Callback =>
      callbackTo(to, "query", { ...fields, iss: issuer, state: query.state });
    if (!client.redirectUris.includes(redirectUri)) {
      return { refusal: reply(errorFields("redirect_uri_mismatch"), registered) };
    }

    return {
      cancel: () => reply(errorFields("access_denied")),
      approve(account) {
        const code = randomToken(10);
        const scopes = words(query.scope?.replaceAll(",", " "));
        grants.byCode.set(code, { account, scopes, request: { ...query, redirect_uri: redirectUri } });
        return reply({ code });
      },
    };
  };
}
