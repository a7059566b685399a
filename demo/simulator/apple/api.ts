import { Router } from "express";
import { halfHash } from "../claims";
import type { Faults } from "../faults";
import type { KeyRing } from "../key-ring";
import { type Fields, formBody, formFields, OAuthError, required, satisfiesPkce } from "../oauth";
import type { AppleClient } from "../options";
import { clientAuthenticator, invalidClient } from "./client-secret";
import type { Consent } from "./consents";
import { type AppleGrants, appleIdTokenClaims } from "./grants";

function invalidGrant(description: string): OAuthError {
  return new OAuthError(400, "invalid_grant", description);
}

/** The endpoints that a client's server calls. */
export function appleApi(client: AppleClient, grants: AppleGrants, keys: KeyRing, faults: Faults): Router {
  const { byCode, consents } = grants;
  const authenticate = clientAuthenticator(client);

  async function issueTokens(consent: Consent, claims = consent.claims, nonce?: string): Promise<object> {
    const accessToken = consents.issueToken(consent, "access");
    const flowClaims = { nonce, at_hash: halfHash(accessToken) };
    const idToken = await keys.sign(appleIdTokenClaims(client.clientId, { ...consent, claims }, flowClaims));
    return { access_token: accessToken, token_type: "Bearer", expires_in: 3600, id_token: idToken };
  }

  async function exchangeCode(form: Fields): Promise<object> {
    const code = required(form, "code");
    const grant = byCode.get(code);
    // Apple looks at the code first, so a made-up one says nothing about the client's credentials.
    if (!grant) throw invalidGrant("The code has expired or has been revoked.");
    await authenticate(form);
    if (form.redirect_uri !== grant.request.redirect_uri) throw invalidClient("redirect_uri mismatch.");
    const consent = consents.of(grant.account.subject);
    if (!byCode.delete(code) || !consent) throw invalidGrant("The code has expired or has been revoked.");
    if (!satisfiesPkce(grant.request, form.code_verifier)) throw invalidGrant("Invalid code verifier.");
    const tokens = await issueTokens(consent, grant.account.claims, grant.request.nonce);
    return { ...tokens, refresh_token: consents.issueToken(consent, "refresh") };
  }

  async function refresh(form: Fields): Promise<object> {
    await authenticate(form);
    const consent = consents.ofRefreshToken(required(form, "refresh_token"));
    if (!consent) throw invalidGrant("The token has expired or has been revoked.");
    return issueTokens(consent);
  }

  return Router()
    .get("/auth/keys", faults.guard("apple-keys"), (_request, response) => {
      response.json(keys.jwks());
    })
    .post("/auth/token", faults.guard("apple-token"), formBody, async (request, response) => {
      const form = formFields(request);
      const grantType = required(form, "grant_type");
      if (grantType === "authorization_code") response.json(await exchangeCode(form));
      else if (grantType === "refresh_token") response.json(await refresh(form));
      else throw new OAuthError(400, "unsupported_grant_type", `Invalid grant_type: ${grantType}`);
    })
    .post("/auth/revoke", faults.guard("apple-revoke"), formBody, async (request, response) => {
      const form = formFields(request);
      await authenticate(form);
      if (!["refresh_token", "access_token"].includes(form.token_type_hint ?? "refresh_token")) {
        throw new OAuthError(400, "invalid_request", "Invalid token_type_hint.");
      }
      // An unknown token is answered with 200 too.
      consents.revoke(required(form, "token"));
      response.end();
    });
}
