import { serialize, type SerializeOptions } from "cookie";

/**
 * Every value sent under a name. This is the one reader of the raw header: other parsers keep only the
 * first or the last, and a sibling can plant a second cookie of our name.
 */
export function cookieValues(header: string | null | undefined, name: string): string[] {
  const values: string[] = [];
  for (const pair of header?.split(";") ?? []) {
    const equals = pair.indexOf("=");
    if (equals > 0 && pair.slice(0, equals).trim() === name) values.push(pair.slice(equals + 1).trim());
  }
  return values;
}

export type CookieOptions = Pick<SerializeOptions, "domain" | "maxAge" | "sameSite">;

interface CookieFamily {
  prefix: string;
  maxBytes: number;
}

/** A request's cookies, and the Set-Cookie lines for its response. */
export class CookieJar {
  readonly outgoing: string[] = [];

  constructor(readonly header: string | null) {}

  get(name: string): string | undefined {
    return cookieValues(this.header, name)[0];
  }

  namesStartingWith(prefix: string): string[] {
    const names = this.header?.split(";").map((pair) => pair.split("=")[0]?.trim() ?? "") ?? [];
    return names.filter((name) => name.startsWith(prefix));
  }

  set(name: string, value: string, options: CookieOptions = {}): void {
    this.outgoing.push(
      serialize(name, value, { path: "/", httpOnly: true, secure: true, sameSite: "lax", ...options }),
    );
  }

  /** Sets one of the cookies that tabs keep side by side, and clears the oldest of those that no longer fit. */
  setOneOf(family: CookieFamily, name: string, value: string, options: CookieOptions): void {
    let bytes = name.length + value.length;
    // Browsers send the oldest first.
    for (const other of this.namesStartingWith(family.prefix).reverse()) {
      if (other === name) continue;
      bytes += other.length + (this.get(other)?.length ?? 0);
      if (bytes > family.maxBytes) this.clearSent(other);
    }
    this.set(name, value, options);
  }

  /** For a name from the request, which need not be one that can be set. */
  clearSent(name: string): void {
    if (/^[\w.-]+$/.test(name)) this.clear(name);
  }

  /** Browsers ignore a deletion unless its attributes match the cookie's. */
  clear(name: string, domain?: string): void {
    this.set(name, "", { domain, maxAge: 0 });
  }

  writeTo<Answer extends Response>(response: Answer): Answer {
    for (const line of this.outgoing) response.headers.append("set-cookie", line);
    return response;
  }
}
