import { requireAudiences, type Audiences } from "@/lib/domain/providers/audiences";
import { config } from "@/lib/platform/config/config";

// Pinned rather than discovered: the discovery document has changed in ways that broke strict clients.
export const GOOGLE_ENDPOINTS = {
  authorize: "https://accounts.google.com/o/oauth2/v2/auth",
  token: "https://oauth2.googleapis.com/token",
  userinfo: "https://openidconnect.googleapis.com/v1/userinfo",
  keys: "https://www.googleapis.com/oauth2/v1/certs",
};

export function googleAudiences(client: "browser" | "app"): Audiences {
  const { GOOGLE_OAUTH_ENABLED, GOOGLE_OAUTH_CLIENT_ID, GOOGLE_NATIVE_CLIENT_IDS } = config();
  return requireAudiences(GOOGLE_OAUTH_ENABLED, [
    GOOGLE_OAUTH_CLIENT_ID,
    ...(client === "app" ? GOOGLE_NATIVE_CLIENT_IDS : []),
  ]);
}
