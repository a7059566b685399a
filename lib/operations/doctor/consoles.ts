import { isLocalhost } from "@/lib/platform/config/domains";

export interface ConsoleValues {
  google: { origins: string[]; redirectUri: string };
  /** Null on localhost, which Apple refuses. */
  apple: { domain: string; returnUrl: string; notificationUrl: string } | null;
}

/** What to register with Google and Apple for a hub. */
export function consoleValues({ origin, hostname, protocol }: URL): ConsoleValues {
  return {
    google: {
      // On localhost, Google's button works only if the origin is also registered without its port.
      origins: [...new Set(hostname === "localhost" ? [`${protocol}//localhost`, origin] : [origin])],
      redirectUri: `${origin}/auth/google/callback`,
    },
    apple: isLocalhost(hostname)
      ? null
      : {
          domain: hostname,
          returnUrl: `${origin}/auth/apple/callback`,
          notificationUrl: `${origin}/auth/apple/notifications`,
        },
  };
}

/** Both consoles want a name under a public top-level domain. Google also takes plain localhost. */
export function isPrivateName(hostname: string): boolean {
  return /\.(localhost|test|local|internal|invalid|example)$/.test(hostname);
}
