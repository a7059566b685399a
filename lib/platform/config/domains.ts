import ipaddr from "ipaddr.js";

export function isWithinDomain(hostname: string, domain: string): boolean {
  return hostname === domain || hostname.endsWith(`.${domain}`);
}

/** Browsers treat these names as secure, so `Secure` cookies work on them without TLS. */
export function isLocalhost(hostname: string): boolean {
  return isWithinDomain(hostname, "localhost");
}

/** A name or an address of this machine, as a URL writes it. */
export function isLoopback(hostname: string): boolean {
  const bare = hostname.replace(/^\[|\]$/g, "");
  return isLocalhost(bare) || (ipaddr.isValid(bare) && ipaddr.process(bare).range() === "loopback");
}
