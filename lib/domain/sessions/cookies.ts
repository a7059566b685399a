import { config } from "@/lib/platform/config/config";
import { seal } from "@/lib/platform/crypto/seal";
import type { Browser } from "@/lib/platform/http/client";
import type { BrowserTokens } from "./issue";

/** Says who someone is, to every sibling. */
export const NETWORK_COOKIE = "__Secure-foyer-session";
/** Never leaves the hub, so a sibling cannot act on the account. */
export const HUB_COOKIE = "__Host-foyer-hub";
/** On a mapped host, and there alone: the token that a handoff gave it. */
export const SITE_COOKIE = "__Host-foyer-site";
/** Until the next sign-in, keeps One Tap and the providers from choosing an account by themselves. */
const SIGNED_OUT_COOKIE = "__Host-foyer-signed-out";
const SIGNED_OUT_SECONDS = 365 * 24 * 60 * 60;

export async function setSessionCookies(browser: Browser, tokens: BrowserTokens): Promise<void> {
  const { cookies } = browser;
  const maxAge = tokens.maxAgeSeconds;
  const [network, hub] = await Promise.all([
    seal("network-cookie", tokens.network),
    seal("hub-cookie", tokens.hub),
  ]);
  cookies.set(NETWORK_COOKIE, network, { domain: config().FOYER_COOKIE_DOMAIN, maxAge });
  cookies.set(HUB_COOKIE, hub, { maxAge });
  if (cookies.get(SIGNED_OUT_COOKIE) !== undefined) cookies.clear(SIGNED_OUT_COOKIE);
}

export function clearSessionCookies({ cookies }: Browser): void {
  const domain = config().FOYER_COOKIE_DOMAIN;
  if (domain) cookies.clear(NETWORK_COOKIE, domain);
  // The host-only twin, left from before FOYER_COOKIE_DOMAIN was set.
  cookies.clear(NETWORK_COOKIE);
  cookies.clear(HUB_COOKIE);
  askWhichAccountNextTime({ cookies });
}

export function askWhichAccountNextTime({ cookies }: Pick<Browser, "cookies">): void {
  cookies.set(SIGNED_OUT_COOKIE, "1", { maxAge: SIGNED_OUT_SECONDS });
}

/** A sign-out on a mapped site cannot touch the hub's cookies, so one that is left over counts too. */
export function hasSignedOut({ cookies }: Browser): boolean {
  return (cookies.get(SIGNED_OUT_COOKIE) ?? cookies.get(HUB_COOKIE)) !== undefined;
}
