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
