import { type RequestHandler, Router } from "express";
import { issuers } from "../claims";
import type { Faults } from "../faults";
import type { KeyRing } from "../key-ring";
import { bearerToken, formBody, OAuthError } from "../oauth";
import type { SimulatorOptions } from "../options";
import { googleAuthorizePath } from "./authorize";
import { type GoogleGrants, userinfoClaims } from "./grants";
import { googleTokenEndpoint } from "./token";

const keyCaching = "public, max-age=20000, must-revalidate, no-transform";

function discoveryDocument(origin: string): object {
  return {
    issuer: issuers.google,
    authorization_endpoint: origin + googleAuthorizePath,
    token_endpoint: `${origin}/token`,
    userinfo_endpoint: `${origin}/v1/userinfo`,
    jwks_uri: `${origin}/oauth2/v3/certs`,
    response_types_supported: ["code"],
    response_modes_supported: ["query", "fragment", "form_post"],
    grant_types_supported: ["authorization_code", "refresh_token"],
    subject_types_supported: ["public"],
    id_token_signing_alg_values_supported: ["RS256"],
    scopes_supported: ["openid", "email", "profile"],
    token_endpoint_auth_methods_supported: ["client_secret_post", "client_secret_basic"],
    code_challenge_methods_supported: ["plain", "S256"],
    claims_supported: "aud email email_verified exp family_name given_name iat iss name picture sub".split(
      " ",
    ),
    authorization_response_iss_parameter_supported: true,
  };
}

/** The endpoints that a client's server calls. */
export function googleApi(
  options: SimulatorOptions,
  grants: GoogleGrants,
  keys: KeyRing,
  faults: Faults,
): Router {
  const userinfo: RequestHandler = (request, response) => {
    const grant = grants.byAccessToken.get(bearerToken(request));
    if (!grant) {
      response.set("WWW-Authenticate", 'Bearer error="invalid_token"');
      throw new OAuthError(401, "invalid_request", "Invalid Credentials");
    }
    response.json(userinfoClaims(grant));
  };

  return Router()
    .get("/.well-known/openid-configuration", (_request, response) => {
      response.json(discoveryDocument(options.origin));
    })
    .get("/oauth2/v1/certs", faults.guard("google-keys"), (_request, response) => {
      response.set("Cache-Control", keyCaching).json(keys.pemsByKeyId());
    })
    .get("/oauth2/v3/certs", faults.guard("google-keys"), (_request, response) => {
      response.set("Cache-Control", keyCaching).json(keys.jwks());
    })
    .post("/token", faults.guard("google-token"), formBody, googleTokenEndpoint(options.google, grants, keys))
    .get("/v1/userinfo", faults.guard("google-userinfo"), userinfo)
    .post("/v1/userinfo", faults.guard("google-userinfo"), userinfo);
}
