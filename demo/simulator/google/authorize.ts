import { type Authorize, type Callback, callbackTo, responseModeSchema } from "../authorization";
import { issuers, randomToken } from "../claims";
import { type Fields, isValidPkceRequest, queryFields, required, words } from "../oauth";
import type { GoogleClient } from "../options";
import { assertClientId, assertRedirectUri } from "./client";
import { emailScope, type GoogleGrants, profileScope } from "./grants";

export const googleAuthorizePath = "/o/oauth2/v2/auth";

const scopeAliases = new Map([
  ["email", emailScope],
  ["profile", profileScope],
]);
const knownScopes = ["openid", emailScope, profileScope];
const knownPrompts = ["none", "consent", "select_account"];

function findProblem(request: Fields, scopes: string[]): [error: string, description: string] | undefined {
  const prompts = words(request.prompt);
  if (!request.response_type) return ["invalid_request", "Missing required parameter: response_type"];
  if (request.response_type !== "code") return ["unsupported_response_type", "Use response_type=code."];
  if (scopes.length === 0) return ["invalid_request", "Missing required parameter: scope"];
  if (!scopes.every((scope) => knownScopes.includes(scope))) return ["invalid_scope", "Unknown scope."];
  if (!isValidPkceRequest(request)) return ["invalid_request", "Invalid code challenge or method."];
  if (!["online", "offline"].includes(request.access_type ?? "online")) {
    return ["invalid_request", "Invalid access_type."];
  }
  if (!prompts.every((prompt) => knownPrompts.includes(prompt)))
    return ["invalid_request", "Invalid prompt."];
  if (!prompts.includes("none")) return undefined;
  if (prompts.length > 1) return ["invalid_request", "prompt=none must stand alone."];
  return ["interaction_required", "An account must be chosen."];
}

export function googleAuthorizer(client: GoogleClient, grants: GoogleGrants): Authorize {
  return (url) => {
    const request = queryFields(url);
    assertClientId(client, required(request, "client_id"));
    const redirectUri = required(request, "redirect_uri");
    assertRedirectUri(client, redirectUri);

    const mode = responseModeSchema.default("query").safeParse(request.response_mode);
    const reply = (fields: Fields): Callback =>
      callbackTo(redirectUri, mode.data ?? "query", { state: request.state, iss: issuers.google, ...fields });
    const scopes = words(request.scope).map((scope) => scopeAliases.get(scope) ?? scope);
    const problem = mode.success
      ? findProblem(request, scopes)
      : ["invalid_request", "Invalid response_mode."];
    if (problem) return { refusal: reply({ error: problem[0], error_description: problem[1] }) };

    return {
      cancel: () => reply({ error: "access_denied" }),
      approve(account) {
        const code = `4/0A${randomToken()}`;
        grants.byCode.set(code, { account, scopes, request });
        const hd = typeof account.claims.hd === "string" ? account.claims.hd : undefined;
        // Google adds parameters that nobody asked for; a client has to ignore them.
        return reply({ code, scope: scopes.join(" "), authuser: "0", prompt: "consent", hd });
      },
    };
  };
}
