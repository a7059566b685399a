import { hashToken } from "@/lib/crypto/tokens";
import type { Browser } from "@/lib/http/client";
import { FoyerError } from "@/lib/http/errors";

const HOPS_COOKIE = "__Host-foyer-hops";
// Browsers give up after 20 redirects, and one round trip takes up to five.
const MAX_HOPS = 3;
const WINDOW_SECONDS = 5;

/** Counts how often the hub has just sent this browser to one place, and stops a site that keeps sending it back. */
export function countHop(browser: Browser, destination: string): void {
  const place = hashToken(destination).slice(0, 12);
  const [lastPlace, lastCount] = browser.cookies.get(HOPS_COOKIE)?.split(".") ?? [];
  const count = (lastPlace === place ? Number(lastCount) || 0 : 0) + 1;
  if (count > MAX_HOPS) {
    browser.cookies.clear(HOPS_COOKIE);
    throw new FoyerError("REDIRECT_LOOP");
  }
  browser.cookies.set(HOPS_COOKIE, `${place}.${count}`, { maxAge: WINDOW_SECONDS });
}
