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

/** A name or an address, with or without a port. URL parsing alone would skip over slashes, `@` and escapes. */
export function parseHost(host: string, protocol: string): URL | undefined {
  return /^([\w.-]+|\[[\da-f:.]+\])(:\d*)?$/i.test(host) ? parseOrigin(`${protocol}//${host}`) : undefined;
}
