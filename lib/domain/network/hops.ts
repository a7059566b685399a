import { hashToken } from "@/lib/platform/crypto/tokens";
import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";

// One for each place, so that a second tab does not set back the count of the first.
const HOP_COOKIES = { prefix: "__Host-foyer-hops.", maxBytes: 700 };
// Browsers give up after 20 redirects, and one round trip takes up to five.
const MAX_HOPS = 3;
const WINDOW_SECONDS = 5;

/**
 * Counts how often the hub has just sent this browser to one place, and stops a site that keeps sending it back.
 * Several tabs of one page look the same from here; the page that shows the error tells them apart.
 */
export function countHop(browser: Browser, destination: string): void {
  const name = HOP_COOKIES.prefix + hashToken(destination).slice(0, 12);
  const count = (Number(browser.cookies.get(name)) || 0) + 1;
  if (count > MAX_HOPS) {
    browser.cookies.clear(name);
    throw new FoyerError("REDIRECT_LOOP");
  }
  browser.cookies.setOneOf(HOP_COOKIES, name, String(count), { maxAge: WINDOW_SECONDS });
}
