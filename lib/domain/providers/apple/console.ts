import { isLocalhost } from "@/lib/platform/config/domains";

/** What to register with Apple for a hub. Null on localhost, which Apple refuses. */
export function appleConsoleValues({
  origin,
  hostname,
}: URL): { domain: string; returnUrl: string; notificationUrl: string } | null {
  if (isLocalhost(hostname)) return null;
  return {
    domain: hostname,
    returnUrl: `${origin}/auth/apple/callback`,
    notificationUrl: `${origin}/auth/apple/notifications`,
  };
}
