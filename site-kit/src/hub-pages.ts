export type Provider = "google" | "apple";

export function withReturnTo(hubPage: URL | string, returnTo: URL | string | undefined): string {
  const url = new URL(hubPage);
  if (returnTo !== undefined) url.searchParams.set("return_to", returnTo.toString());
  return url.href;
}

export function providerStartPage(hub: URL, provider: Provider): URL {
  return new URL(`/auth/${provider}/start`, hub);
}

/** Google's own button is on `/login`, and works without the client secret that its start route needs. */
export function providerButtonPage(hub: URL, provider: Provider): URL {
  return provider === "google" ? new URL("/login", hub) : providerStartPage(hub, provider);
}

export function signOutPage(hub: URL): URL {
  return new URL("/logout", hub);
}
