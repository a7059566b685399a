import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { isLocalhost } from "@/lib/platform/config/domains";

const MAX_BODY_BYTES = 8 * 1024;
// From an address of its own, so that it can be told from a proxy's. Only Linux routes all of 127/8.
const ON_THIS_MACHINE = {
  hostname: "127.0.0.1",
  ...(process.platform === "linux" && { localAddress: "127.0.0.2" }),
};

export interface ProbeAnswer {
  status: number;
  location?: string;
  body: string;
  /** This machine's end of the connection. */
  localAddress?: string;
}

/** One GET that follows no redirect. Not `fetch`, because Node does not resolve *.localhost as browsers do. */
export async function probe(
  url: URL,
  signal: AbortSignal,
  headers: Record<string, string> = {},
): Promise<ProbeAnswer> {
  const options = {
    ...(isLocalhost(url.hostname) && { ...ON_THIS_MACHINE, servername: url.hostname }),
    headers: { host: url.host, "user-agent": "foyer-doctor", ...headers },
    agent: false,
    signal,
  };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    (url.protocol === "https:" ? https : http).get(url, options, resolve).on("error", reject);
  });
  const { localAddress } = response.socket;
  let body = "";
  for await (const chunk of response.setEncoding("utf8")) {
    body += String(chunk);
    if (body.length > MAX_BODY_BYTES) break;
  }
  return { status: response.statusCode ?? 0, location: response.headers.location, body, localAddress };
}

export function isCertificateFailure(code: string): boolean {
  return /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|TLS|SSL|EPROTO/.test(code);
}
