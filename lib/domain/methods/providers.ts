import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";
import type { Provider } from "@/lib/platform/db/generated/enums";
import { FoyerError } from "@/lib/platform/http/errors";

export function isEnabled(provider: Provider): boolean {
  return provider === "google" ? config().GOOGLE_OAUTH_ENABLED : config().APPLE_ENABLED;
}

/** The settings that a provider's button still needs. */
export function missingSettings(provider: Provider): string[] {
  const needed =
    provider === "google"
      ? (["GOOGLE_OAUTH_CLIENT_ID"] as const)
      : (["APPLE_CLIENT_ID", "APPLE_TEAM_ID", "APPLE_KEY_ID", "APPLE_PRIVATE_KEY"] as const);
  return needed.filter((name) => config()[name] === undefined);
}

export function isUsable(provider: Provider): boolean {
  return isEnabled(provider) && missingSettings(provider).length === 0;
}

/** The client IDs whose tokens count. Never empty: a library given no audience accepts any app's tokens. */
export function requireAudiences(provider: Provider, client: "browser" | "app"): [string, ...string[]] {
  const settings = config();
  const [web, native] =
    provider === "google"
      ? [settings.GOOGLE_OAUTH_CLIENT_ID, settings.GOOGLE_NATIVE_CLIENT_IDS]
      : [settings.APPLE_CLIENT_ID, settings.APPLE_NATIVE_CLIENT_IDS];
  const [first, ...rest] = [...(web ? [web] : []), ...(client === "app" ? native : [])];
  const isOpen = client === "app" ? isEnabled(provider) : isUsable(provider);
  if (!first || !isOpen) throw new FoyerError("OAUTH_DISABLED");
  return [first, ...rest];
}

// Pinned rather than discovered: both discovery documents have changed in ways that broke strict clients.
const ENDPOINTS = {
  googleAuthorize: "https://accounts.google.com/o/oauth2/v2/auth",
  googleToken: "https://oauth2.googleapis.com/token",
  googleUserinfo: "https://openidconnect.googleapis.com/v1/userinfo",
  googleKeys: "https://www.googleapis.com/oauth2/v1/certs",
  appleAuthorize: "https://appleid.apple.com/auth/authorize",
  appleToken: "https://appleid.apple.com/auth/token",
  appleRevoke: "https://appleid.apple.com/auth/revoke",
  appleKeys: "https://appleid.apple.com/auth/keys",
};

export function endpoint(name: keyof typeof ENDPOINTS): string {
  const simulator = config().FOYER_SIMULATOR_URL;
  if (!simulator) return ENDPOINTS[name];
  const url = new URL(new URL(ENDPOINTS[name]).pathname, simulator);
  // Browsers resolve *.localhost by themselves; Node does not.
  if (!name.endsWith("Authorize") && isLocalhost(url.hostname)) url.hostname = "127.0.0.1";
  return url.href;
}

/** A provider's own page. Apple refuses "+" between scopes, so spaces are written as %20. */
export function authorizationUrl(
  name: "googleAuthorize" | "appleAuthorize",
  query: Record<string, string>,
): string {
  return `${endpoint(name)}?${new URLSearchParams(query).toString().replaceAll("+", "%20")}`;
}
