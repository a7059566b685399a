export function parseWebUrl(value: string | URL, base?: URL): URL | undefined {
  try {
    const url = new URL(value, base);
    return url.protocol === "https:" || url.protocol === "http:" ? url : undefined;
  } catch {
    return undefined;
  }
}

/** Accepts a scheme, a host and a port, and nothing more. */
export function parseOrigin(value: string): URL | undefined {
  const url = parseWebUrl(value);
  return url && url.href === `${url.origin}/` ? url : undefined;
}

const lastTwoLabels = (hostname: string): string => hostname.split(".").slice(-2).join(".");

/** The kit does not know the parent domain, but a sibling shares at least this much with the hub. */
export function mayBeSibling(hostname: string, hub: URL): boolean {
  return lastTwoLabels(hostname) === lastTwoLabels(hub.hostname);
}
