import { requireAudiences, type Audiences } from "@/lib/domain/providers/audiences";
import { unset } from "@/lib/domain/providers/provider";
import { config } from "@/lib/platform/config/config";
import type { Settings } from "@/lib/platform/config/settings";

// Pinned rather than discovered: the discovery document has changed in ways that broke strict clients.
export const APPLE_ENDPOINTS = {
  authorize: "https://appleid.apple.com/auth/authorize",
  token: "https://appleid.apple.com/auth/token",
  revoke: "https://appleid.apple.com/auth/revoke",
  keys: "https://appleid.apple.com/auth/keys",
};

export function missingAppleSettings({
  APPLE_CLIENT_ID,
  APPLE_TEAM_ID,
  APPLE_KEY_ID,
  APPLE_PRIVATE_KEY,
}: Settings): string[] {
  return unset({ APPLE_CLIENT_ID, APPLE_TEAM_ID, APPLE_KEY_ID, APPLE_PRIVATE_KEY });
}

export function appleAudiences(client: "browser" | "app"): Audiences {
  const { APPLE_ENABLED, APPLE_CLIENT_ID, APPLE_NATIVE_CLIENT_IDS } = config();
  return client === "app"
    ? requireAudiences(APPLE_ENABLED, [APPLE_CLIENT_ID, ...APPLE_NATIVE_CLIENT_IDS])
    : requireAudiences(APPLE_ENABLED && missingAppleSettings(config()).length === 0, [APPLE_CLIENT_ID]);
}
