import type { Request, RequestHandler } from "express";
import { unescape } from "node:querystring";
import { halfHash, randomToken } from "../claims";
import type { KeyRing } from "../key-ring";
import { type Fields, formFields, OAuthError, required, satisfiesPkce } from "../oauth";
import type { GoogleClient } from "../options";
import { assertClientId } from "./client";
import { accessTokenSeconds, type GoogleGrant, type GoogleGrants, googleIdTokenClaims } from "./grants";

function authenticate(client: GoogleClient, request: Request, form: Fields): void {
  const basic = /^Basic (.+)$/i.exec(request.get("authorization") ?? "")?.[1];
  const [clientId, clientSecret] = basic
    ? Buffer.from(basic, "base64")
        .toString()
        .split(":")
        .map((part) => unescape(part))
    : [form.client_id, form.client_secret];
  assertClientId(client, clientId);
  if (clientSecret !== client.clientSecret) throw new OAuthError(401, "invalid_client", "Unauthorized");
}

function redeemCode(grants: GoogleGrants, form: Fields): GoogleGrant {
  const code = required(form, "code");
  const redirectUri = required(form, "redirect_uri");
  const grant = grants.byCode.get(code);
  grants.byCode.delete(code);
  if (!grant) throw new OAuthError(400, "invalid_grant", "The code is unknown, used or expired.");
  if (redirectUri !== grant.request.redirect_uri) {
    throw new OAuthError(400, "invalid_grant", "The code was issued for another redirect URI.");
  }
  if (!satisfiesPkce(grant.request, form.code_verifier)) {
    throw new OAuthError(400, "invalid_grant", "Invalid code verifier.");
  }
  return grant;
}

export function googleTokenEndpoint(
  client: GoogleClient,
  grants: GoogleGrants,
  keys: KeyRing,
): RequestHandler {
  async function issueTokens(grant: GoogleGrant, nonce?: string): Promise<object> {
    const accessToken = `ya29.${randomToken()}`;
    grants.byAccessToken.set(accessToken, grant);
    const claims = googleIdTokenClaims(client.clientId, grant, { nonce, at_hash: halfHash(accessToken) });
    return {
      access_token: accessToken,
      expires_in: accessTokenSeconds,
      scope: grant.scopes.join(" "),
      token_type: "Bearer",
      id_token: await keys.sign(claims),
    };
  }

  async function exchangeCode(form: Fields): Promise<object> {
    const grant = redeemCode(grants, form);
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
