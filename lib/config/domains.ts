export function isWithinDomain(hostname: string, domain: string): boolean {
  return hostname === domain || hostname.endsWith(`.${domain}`);
}

/** Browsers treat these names as secure, so `Secure` cookies work on them without TLS. */
export function isLocalhost(hostname: string): boolean {
  return isWithinDomain(hostname, "localhost");
}
