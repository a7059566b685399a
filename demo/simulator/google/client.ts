import { OAuthError } from "../oauth";
import type { GoogleClient } from "../options";

export function assertClientId(client: GoogleClient, clientId: string | undefined): void {
  if (clientId !== client.clientId) {
    throw new OAuthError(401, "invalid_client", "The OAuth client was not found.");
  }
}

export function assertRedirectUri(client: GoogleClient, uri: string): void {
  if (!client.redirectUris.includes(uri)) {
    throw new OAuthError(400, "redirect_uri_mismatch", `${uri} is not a registered redirect URI.`);
  }
}

export function assertOrigin(client: GoogleClient, origin: string): void {
  if (!client.origins.includes(origin)) {
    throw new OAuthError(400, "origin_mismatch", `${origin} is not a registered JavaScript origin.`);
  }
}
