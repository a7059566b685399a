import { FoyerOptionsError } from "./options.js";
import { isProviderId, providerButton, type ProviderId } from "./providers.js";

/** What a mapped site serves itself. */
export const OWN_ROUTES = "/auth/foyer/";

/** A sibling links straight to the hub. A mapped site links to its own routes, by path. */
export interface Entrance {
  hub: URL;
  mapped: boolean;
}

export function withReturnTo(page: URL | string, returnTo: URL | string | undefined): string {
  if (returnTo === undefined) return page.toString();
  const [path, query] = page.toString().split("?");
  const params = new URLSearchParams(query);
  params.set("return_to", returnTo.toString());
  return `${path}?${params.toString()}`;
}

export function signInPage({ hub, mapped }: Entrance, provider?: ProviderId): string {
  if (provider && !isProviderId(provider))
    throw new FoyerOptionsError(
      "provider must be an id such as github or corp: a-z, then at most 30 of a-z, 0-9, _ and -.",
    );
  if (mapped) return `${OWN_ROUTES}start${provider ? `?provider=${provider}` : ""}`;
  return new URL(provider ? `/auth/${provider}/start` : "/login", hub).href;
}

export function signUpPage(entrance: Entrance, provider?: ProviderId): string {
  if (provider) return signInPage(entrance, provider);
  return entrance.mapped ? `${OWN_ROUTES}start?signup=1` : new URL("/signup", entrance.hub).href;
}

export function providerButtonPage(entrance: Entrance, provider: ProviderId): string {
  return signInPage(entrance, providerButton(provider).viaHubPage ? undefined : provider);
}

export function signOutPage({ hub, mapped }: Entrance): string {
  return mapped ? `${OWN_ROUTES}logout` : new URL("/logout", hub).href;
}
