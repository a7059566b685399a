import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import ipaddr from "ipaddr.js";
import { config } from "@/lib/platform/config/config";

/** Written over on every request before Next.js sees it, so that a client cannot supply them. */
export const ADDRESS_HEADER = "x-foyer-address";
export const HOST_HEADER = "x-foyer-host";
export const CLAIMED_HOST_HEADER = "x-foyer-claimed-host";
export const TRUSTED_HEADER = "x-foyer-trusted-proxy";
export const REQUEST_ID_HEADER = "x-request-id";

type Address = ipaddr.IPv4 | ipaddr.IPv6;

export function parseAddress(text = ""): Address | undefined {
  // Some proxies append the client's port.
  const bare = /^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/.exec(text.trim());
  const address = bare?.[1] ?? bare?.[2] ?? text.trim();
  // ipaddr.js finds out by throwing, which is slow.
  return isIP(address) && ipaddr.isValid(address) ? ipaddr.process(address) : undefined;
}

export function isTrusted(address: Address | undefined): boolean {
  return config().FOYER_TRUSTED_PROXIES.some(
    ([network, bits]) => address?.kind() === network.kind() && address.match(network, bits),
  );
}

export function comesFromTrustedProxy(request: IncomingMessage): boolean {
  return isTrusted(parseAddress(request.socket.remoteAddress));
}

/** The nearest address that is not one of our proxies. What stands to its left is the client's own claim. */
export function clientAddress(request: IncomingMessage): string {
  let address = parseAddress(request.socket.remoteAddress);
  const hops = String(request.headers["x-forwarded-for"] ?? "").split(",");
  while (isTrusted(address)) {
    const previous = parseAddress(hops.pop());
    if (!previous) break;
    address = previous;
  }
  return address?.toString() ?? "unknown";
}

/** One subscriber holds a whole IPv6 /64, so that is what limits and bindings count. */
export function addressBlock(text: string): string {
  const address = parseAddress(text);
  if (!(address instanceof ipaddr.IPv6)) return address?.toString() ?? text;
  return `${new ipaddr.IPv6([...address.parts.slice(0, 4), 0, 0, 0, 0]).toString()}/64`;
}

/** Settles who is asking and for which host, and removes the claims that were weighed. */
export function stampRequest(request: IncomingMessage): string {
  const { headers } = request;
  const trusted = comesFromTrustedProxy(request);
  const forwardedHost = trusted
    ? String(headers["x-forwarded-host"] ?? "")
        .split(",")[0]
        ?.trim()
    : undefined;
  const givenId = trusted ? /^[\w-]{8,64}$/.exec(String(headers[REQUEST_ID_HEADER] ?? ""))?.[0] : undefined;

  headers[ADDRESS_HEADER] = clientAddress(request);
  headers[TRUSTED_HEADER] = String(trusted);
  headers[CLAIMED_HOST_HEADER] = headers["x-forwarded-host"];
  if (headers[CLAIMED_HOST_HEADER] === undefined) Reflect.deleteProperty(headers, CLAIMED_HOST_HEADER);
  headers[HOST_HEADER] = forwardedHost || headers.host || "";
  for (const name of ["for", "host", "proto", "port"]) Reflect.deleteProperty(headers, `x-forwarded-${name}`);
  return (headers[REQUEST_ID_HEADER] = givenId ?? randomUUID());
}
