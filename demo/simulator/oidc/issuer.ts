import { Router } from "express";
import type { SimulatedProvider } from "../authorization";
import type { Faults } from "../faults";
import { invalidGrant } from "../grants";
import type { KeyRing } from "../key-ring";
import { formBody, OAuthError } from "../oauth";
import type { SimulatorOptions } from "../options";
import { CodeFlow, type Problem } from "./code-flow";

const claimsByScope = {
  openid: [],
  email: ["email", "email_verified"],
  profile: ["name", "given_name", "family_name", "preferred_username", "picture"],
};

const refusals = {
  client: [401, "invalid_client", "The client is unknown."],
  secret: [401, "invalid_client", "The client secret is wrong."],
  unregisteredUri: [400, "invalid_request", "The redirect URI is not registered."],
  responseType: [400, "unsupported_response_type", "Use response_type=code."],
  responseMode: [400, "invalid_request", "Invalid response_mode."],
  scope: [400, "invalid_scope", "The scope is missing or unknown."],
  challenge: [400, "invalid_request", "Invalid code challenge or method."],
  prompt: [400, "invalid_request", "Invalid prompt."],
  notSignedIn: [400, "login_required", "An account must be chosen."],
  cancelled: [400, "access_denied", "The person cancelled."],
  grantType: [400, "unsupported_grant_type", "Use grant_type=authorization_code."],
} as const;

function refusal(problem: Problem): OAuthError {
  if (problem === "code" || problem === "redirectUri" || problem === "verifier") return invalidGrant(problem);
  const [status, code, description] = refusals[problem];
  return new OAuthError(status, code, description);
}

export function simulatedIssuer(origin: string): string {
  return `${origin}/oidc`;
}

function discoveryDocument(issuer: string): object {
  return {
    issuer,
    authorization_endpoint: `${issuer}/authorize`,
    token_endpoint: `${issuer}/token`,
    userinfo_endpoint: `${issuer}/me`,
    jwks_uri: `${issuer}/keys`,
    response_types_supported: ["code"],
    response_modes_supported: ["query", "fragment", "form_post"],
    grant_types_supported: ["authorization_code"],
    subject_types_supported: ["public"],
    id_token_signing_alg_values_supported: ["RS256"],
    scopes_supported: Object.keys(claimsByScope),
    token_endpoint_auth_methods_supported: ["client_secret_basic", "client_secret_post"],
    code_challenge_methods_supported: ["plain", "S256"],
    authorization_response_iss_parameter_supported: true,
  };
}

/** An issuer that follows OpenID Connect and adds nothing of its own. */
export function simulateIssuer(
  { origin, oidc: clients }: SimulatorOptions,
  keys: () => Promise<KeyRing>,
  faults: Faults,
): SimulatedProvider {
  const iss = simulatedIssuer(origin);
  const flow = new CodeFlow({
    clients,
    keys,
    claimsByScope,
    userinfoNames: ["sub", ...Object.values(claimsByScope).flat()],
    refusal,
    callbackFields: () => ({ iss }),
    ownClaims: () => ({ iss }),
  });
  const api = Router()
    .get("/oidc/.well-known/openid-configuration", faults.guard("oidc-discovery"), (_request, response) => {
      response.json(discoveryDocument(iss));
    })
    .get("/oidc/keys", faults.guard("oidc-keys"), async (_request, response) => {
      response.json((await keys()).jwks());
    })
    .post("/oidc/token", faults.guard("oidc-token"), formBody, async (request, response) => {
      response.json(await flow.issueTokens(flow.redeem(request)));
    })
    .get("/oidc/me", faults.guard("oidc-userinfo"), flow.userinfo)
    .post("/oidc/me", faults.guard("oidc-userinfo"), flow.userinfo);
  return { path: "/oidc/authorize", authorize: (url) => flow.authorize(url), api };
}
