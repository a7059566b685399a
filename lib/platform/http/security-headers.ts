import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";

/** Set by proxy.ts for the page that it lets through. */
export const NONCE_HEADER = "x-foyer-nonce";
export const PAGE_URL_HEADER = "x-foyer-page-url";

const GIS = "https://accounts.google.com/gsi/";

function contentSecurityPolicy(nonce: string, isHub: boolean): string {
  const simulator = config().FOYER_SIMULATOR_URL?.origin;
  const onHub = (...sources: (string | undefined)[]): (string | undefined)[] => (isHub ? sources : []);
  const isDevelopment = process.env.NODE_ENV === "development";
  // There is no form-action: Chromium applies it to every redirect after a POST, and a return URL may redirect anywhere.
  const directives = {
    "default-src": ["'self'"],
    "script-src": [
      `'nonce-${nonce}'`,
      "'strict-dynamic'",
      ...onHub(`${GIS}client`),
      isDevelopment && "'unsafe-eval'",
    ],
    "style-src": ["'self'", isDevelopment ? "'unsafe-inline'" : `'nonce-${nonce}'`, ...onHub(`${GIS}style`)],
    "style-src-attr": ["'unsafe-inline'"],
    "frame-src": isHub ? [GIS, simulator] : ["'none'"],
    "connect-src": ["'self'", ...onHub(GIS, simulator)],
    "img-src": ["'self'", "data:", ...onHub("https:", simulator)],
    "object-src": ["'none'"],
    "base-uri": ["'none'"],
    "frame-ancestors": ["'none'"],
  };
  return Object.entries(directives)
    .map(([name, sources]) => [name, ...sources.filter(Boolean)].join(" "))
    .join("; ");
}

/** Pages repeat it in a meta tag, which outranks the header of a proxy. */
export function referrerPolicy(queryHoldsToken: boolean): string {
  if (queryHoldsToken) return "strict-origin";
  // Google's button needs the referrer's origin, and on http://localhost asks for the looser policy.
  return config().FOYER_ORIGIN.protocol === "http:"
    ? "no-referrer-when-downgrade"
    : "strict-origin-when-cross-origin";
}

export function pageHeaders(nonce: string, isHub: boolean, queryHoldsToken: boolean): Record<string, string> {
  const hub = config().FOYER_ORIGIN;
  return {
    "content-security-policy": contentSecurityPolicy(nonce, isHub),
    // Plain same-origin would cut Google's popup off from the page.
    "cross-origin-opener-policy": "same-origin-allow-popups",
    "referrer-policy": referrerPolicy(queryHoldsToken),
    "x-frame-options": "DENY",
    ...(isLocalhost(hub.hostname) ? {} : { "strict-transport-security": "max-age=31536000" }),
  };
}
