import { randomUUID } from "node:crypto";
import { Router } from "express";
import type { Authorize, SimulatedProvider } from "../authorization";
import { type Claims, nowSeconds, sha256, textOf } from "../claims";
import type { Faults } from "../faults";
import type { Grant } from "../grants";
import type { KeyRing } from "../key-ring";
import { formBody } from "../oauth";
import { CodeFlow } from "../oidc/code-flow";
import type { MicrosoftClient } from "../options";
import { admit } from "./accounts";
import { MicrosoftError } from "./errors";
import { type Authority, findObstacle, Tenants } from "./tenants";

const login = "https://login.microsoftonline.com";

const claimsByScope = {
  openid: [],
  profile: ["oid", "tid", "name", "given_name", "family_name", "preferred_username"],
  email: ["email", "xms_edov"],
  offline_access: [],
  "User.Read": [],
};

const issuerOf = (tenantId = "{tenantid}"): string => `${login}/${tenantId}/v2.0`;

/** Like the real one, it does not say that PKCE works. */
function discoveryDocument({ segment, tenantId }: Authority): object {
  return {
    issuer: issuerOf(tenantId),
    authorization_endpoint: `${login}/${segment}/oauth2/v2.0/authorize`,
    token_endpoint: `${login}/${segment}/oauth2/v2.0/token`,
    jwks_uri: `${login}/${segment}/discovery/v2.0/keys`,
    userinfo_endpoint: "https://graph.microsoft.com/oidc/userinfo",
    response_types_supported: ["code", "id_token", "code id_token", "id_token token"],
    response_modes_supported: ["query", "fragment", "form_post"],
    subject_types_supported: ["pairwise"],
    id_token_signing_alg_values_supported: ["RS256"],
    scopes_supported: ["openid", "profile", "email", "offline_access"],
    token_endpoint_auth_methods_supported: ["client_secret_post", "private_key_jwt", "client_secret_basic"],
    request_uri_parameter_supported: false,
    cloud_instance_name: "microsoftonline.com",
  };
}

export function simulateMicrosoft(
  client: MicrosoftClient,
  keys: () => Promise<KeyRing>,
  faults: Faults,
): SimulatedProvider {
  const tenants = new Tenants(client.tenant);
  const tenantOf = ({ account }: Grant): string => textOf(account.claims.tid) ?? tenants.homeId;

  function ownClaims(grant: Grant): Claims {
    const tid = tenantOf(grant);
    const sub = sha256(`${client.clientId}:${tid}:${grant.account.subject}`).toString("base64url");
    return { iss: issuerOf(tid), sub, nbf: nowSeconds(), ver: "2.0" };
  }

  const flow = new CodeFlow({
    clients: [client],
    keys,
    claimsByScope,
    userinfoNames: ["sub", "name", "given_name", "family_name", "email"],
    refusal: (problem) => new MicrosoftError(problem),
    callbackFields: () => ({ session_state: randomUUID() }),
    ownClaims,
  });

  const authorize: Authorize = (url) => {
    const authority = tenants.authorityOf(url.pathname);
    return flow.authorize(url, (account) => admit(authority, account, tenants.homeId));
  };

  const api = Router()
    .get(
      "/:tenant/v2.0/.well-known/openid-configuration",
      faults.guard("microsoft-discovery"),
      (request, response) => {
        response.json(discoveryDocument(tenants.authorityOf(request.path)));
      },
    )
    .get("/:tenant/discovery/v2.0/keys", faults.guard("microsoft-keys"), async (request, response) => {
      const issuer = issuerOf(tenants.authorityOf(request.path).tenantId);
      // Microsoft's keys name their issuer, and no algorithm.
      response.json({ keys: (await keys()).jwks().keys.map((key) => ({ ...key, alg: undefined, issuer })) });
    })
    .post(
      "/:tenant/oauth2/v2.0/token",
      faults.guard("microsoft-token"),
      formBody,
      async (request, response) => {
        const authority = tenants.authorityOf(request.path);
        const grant = flow.redeem(request);
        if (findObstacle(authority, tenantOf(grant))) throw new MicrosoftError("otherTenant");
        response.json(await flow.issueTokens(grant));
      },
    )
    .get("/oidc/userinfo", faults.guard("microsoft-userinfo"), flow.userinfo);

  return { path: /^\/[^/]+\/oauth2\/v2\.0\/authorize$/, authorize, api };
}
