import { createHash } from "node:crypto";
import { FRAGMENT_SCRIPT } from "./fragment-script";

export function responseHeaders(hub: URL): Record<string, string> {
  const fragmentScriptHash = createHash("sha256").update(FRAGMENT_SCRIPT).digest("base64");
  return {
    "cache-control": "no-store",
    "content-security-policy": [
      "default-src 'none'",
      `script-src ${hub.origin}/foyer.js 'sha256-${fragmentScriptHash}'`,
      `connect-src 'self' ${hub.origin}`,
      `img-src data: ${hub.origin}`,
      // The kit's server-rendered buttons carry style attributes.
      "style-src 'unsafe-inline'",
      "base-uri 'none'",
      "frame-ancestors 'none'",
    ].join("; "),
    "referrer-policy": "strict-origin-when-cross-origin",
    "x-content-type-options": "nosniff",
  };
}
