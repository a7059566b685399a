import { request as httpRequest, type IncomingHttpHeaders } from "node:http";

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
  json: ReturnType<typeof JSON.parse>;
  /** The error's code, whether it came as JSON or in a redirect. */
  error?: string;
  location?: URL;
  setCookies: string[];
}

export interface Send {
  method?: string;
  headers?: Record<string, string | undefined>;
  json?: unknown;
  form?: Record<string, string>;
  body?: string | Buffer;
}

let addresses = 0;

/** A new loopback address for each client, so that tests do not share rate limits. Only Linux routes all of 127/8. */
function nextAddress() {
  addresses++;
  return process.platform === "linux" ? `127.1.${addresses >> 8}.${addresses & 255}` : "127.0.0.1";
}

/** An HTTP client for a hub on loopback. As a browser it keeps cookies and sends the hub's Origin with writes. */
export class Client {
  cookies = new Map<string, string>();
  address = nextAddress();
  headers: Record<string, string> = {};

  constructor(
    public port: number,
    readonly origin: string,
    readonly kind: "browser" | "app" = "browser",
  ) {}

  get cookieHeader() {
    return [...this.cookies].map(([name, value]) => `${name}=${value}`).join("; ");
  }

  get(path: string | URL, options: Send = {}) {
    return this.send(path, options);
  }

  post(path: string, json: unknown = {}, options: Send = {}) {
    return this.send(path, { method: "POST", json, ...options });
  }

  submit(path: string | URL, form: Record<string, string> = {}, options: Send = {}) {
    return this.send(path, { method: "POST", form, ...options });
  }

  /** A full URL gives only its path and query: the request always goes to the hub's port. */
  send(target: string | URL, { method = "GET", headers, json, form, body }: Send = {}): Promise<Reply> {
    const url = typeof target === "string" && target.startsWith("/") ? undefined : new URL(target);
    const isBrowser = this.kind === "browser";
    const allHeaders = {
      host: new URL(this.origin).host,
      origin: isBrowser && method !== "GET" ? this.origin : undefined,
      cookie: this.cookieHeader || undefined,
      "content-type": form
        ? "application/x-www-form-urlencoded"
        : json === undefined
          ? undefined
          : "application/json",
      ...this.headers,
      ...headers,
    };
    const options = {
      host: "127.0.0.1",
      port: this.port,
      localAddress: this.address,
      agent: false,
      // As in a browser. Next.js repeats the whole query when it redirects to a tidier path.
      maxHeaderSize: 256 * 1024,
      method,
      path: url ? url.pathname + url.search : String(target),
      headers: Object.fromEntries(Object.entries(allHeaders).filter(([, value]) => value !== undefined)),
    };
    return new Promise((resolve, reject) => {
      const request = httpRequest(options, async (response) => {
        const text = Buffer.concat(await response.toArray().catch(() => [])).toString();
        const setCookies = response.headers["set-cookie"] ?? [];
        if (isBrowser) this.keep(setCookies);
        const json =
          text && response.headers["content-type"]?.includes("json") ? JSON.parse(text) : undefined;
        const location = response.headers.location
          ? new URL(response.headers.location, this.origin)
          : undefined;
        const error = json?.error?.code ?? location?.searchParams.get("error")?.toUpperCase();
        resolve({
          status: response.statusCode!,
          headers: response.headers,
          text,
          json,
          error,
          location,
          setCookies,
        });
      });
      request
        .on("error", reject)
        .end(form ? String(new URLSearchParams(form)) : (body ?? JSON.stringify(json)));
    });
  }

  private keep(lines: string[]) {
    for (const line of lines) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line)!;
      if (/Max-Age=0\b/.test(line)) this.cookies.delete(name!);
      else this.cookies.set(name!, value!);
    }
  }
}
