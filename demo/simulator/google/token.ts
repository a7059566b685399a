import type { Request, RequestHandler } from "express";
import { halfHash, randomToken } from "../claims";
import { accessTokenSeconds, type Grant, invalidGrant } from "../grants";
import { type KeyRing, signFor } from "../key-ring";
import { clientCredentials, type Fields, formFields, OAuthError, required } from "../oauth";
import type { GoogleClient } from "../options";
import { assertClientId } from "./client";
import { type GoogleGrants, googleIdTokenClaims } from "./grants";

function authenticate(client: GoogleClient, request: Request, form: Fields): void {
  const { clientId, clientSecret } = clientCredentials(request, form);
  assertClientId(client, clientId);
  if (clientSecret !== client.clientSecret) throw new OAuthError(401, "invalid_client", "Unauthorized");
}

export function googleTokenEndpoint(
  client: GoogleClient,
  grants: GoogleGrants,
  keys: KeyRing,
): RequestHandler {
  async function issueTokens(grant: Grant, nonce?: string): Promise<object> {
    const accessToken = `ya29.${randomToken()}`;
    grants.byAccessToken.set(accessToken, grant);
    const claims = googleIdTokenClaims(client.clientId, grant, { nonce, at_hash: halfHash(accessToken) });
    return {
      access_token: accessToken,
      expires_in: accessTokenSeconds,
      scope: grant.scopes.join(" "),
      token_type: "Bearer",
      id_token: await signFor(grant.account, keys, claims),
    };
  }

  async function exchangeCode(form: Fields): Promise<object> {
    required(form, "code");
    required(form, "redirect_uri");
    const grant = grants.redeem(client.clientId, form, invalidGrant);
    const tokens = await issueTokens(grant, grant.request.nonce);
    if (grant.request.access_type !== "offline") return tokens;
    const refreshToken = `1//${randomToken()}`;
    grants.byRefreshToken.set(refreshToken, grant);
    return { ...tokens, refresh_token: refreshToken };
  }

  function refresh(form: Fields): Promise<object> {
    const grant = grants.byRefreshToken.get(required(form, "refresh_token"));
    if (!grant) throw new OAuthError(400, "invalid_grant", "Token has been expired or revoked.");
    return issueTokens(grant);
  }

  return async (request, response) => {
    const form = formFields(request);
    const grantType = required(form, "grant_type");
    authenticate(client, request, form);
    if (grantType === "authorization_code") response.json(await exchangeCode(form));
    else if (grantType === "refresh_token") response.json(await refresh(form));
    else throw new OAuthError(400, "unsupported_grant_type", `Invalid grant_type: ${grantType}`);
  };
}
