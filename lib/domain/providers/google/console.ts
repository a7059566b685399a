/** What to register with Google for a hub. */
export function googleConsoleValues({ origin, hostname, protocol }: URL): {
  origins: string[];
  redirectUri: string;
} {
  return {
    // On localhost, Google's button works only if the origin is also registered without its port.
    origins: [...new Set(hostname === "localhost" ? [`${protocol}//localhost`, origin] : [origin])],
    redirectUri: `${origin}/auth/google/callback`,
  };
}
