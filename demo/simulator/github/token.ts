import type { Request, RequestHandler } from "express";
import { randomToken } from "../claims";
import type { Grants } from "../grants";
import { clientCredentials, type Fields, formFields, presentFields, queryFields, requestUrl } from "../oauth";
import type { WebClient } from "../options";
import { errorFields, TokenRefusal } from "./errors";

const codeErrors = {
  code: "bad_verification_code",
  redirectUri: "redirect_uri_mismatch",
  verifier: "invalid_grant",
} as const;

export function githubTokenEndpoint(client: WebClient, grants: Grants): RequestHandler {
  function exchange(request: Request): Fields {
    const form = { ...queryFields(requestUrl(request)), ...(request.body ? formFields(request) : {}) };
    const { clientId, clientSecret } = clientCredentials(request, form);
    if (clientId !== client.clientId || clientSecret !== client.clientSecret) {
      throw new TokenRefusal("incorrect_client_credentials");
    }
    // The redirect URI may be left out.
    form.redirect_uri ??= grants.byCode.get(form.code ?? "")?.request.redirect_uri;
    const grant = grants.redeem(clientId, form, (problem) => new TokenRefusal(codeErrors[problem]));
    const { token_error: tokenError } = grant.account.claims;
    if (tokenError === "unverified_user_email") throw new TokenRefusal(tokenError);

    const accessToken = `gho_${randomToken(18)}`;
    grants.byAccessToken.set(accessToken, grant);
    return { access_token: accessToken, scope: grant.scopes.join(","), token_type: "bearer" };
  }

  function answerTo(request: Request): Fields {
    try {
      return exchange(request);
    } catch (thrown) {
      if (thrown instanceof TokenRefusal) return errorFields(thrown.error);
      throw thrown;
    }
  }

  return (request, response) => {
    const answer = presentFields(answerTo(request));
    if (request.get("accept")?.includes("application/json")) response.json(answer);
    else response.type("application/x-www-form-urlencoded").send(new URLSearchParams(answer).toString());
  };
}
