import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream as NodeWebStream } from "node:stream/web";
import type { RouteRequest } from "./mapped/visit.js";
import type { SiteRequest } from "./request.js";
import type { SessionResult } from "./session.js";

/** Node's request, with the fields that Express and this adapter add. */
export interface NodeRequest extends IncomingMessage {
  originalUrl?: string;
  ip?: string;
  body?: unknown;
  foyer?: SessionResult;
}

/** Makes a Node request fit `signInUrl`, `signOutUrl` and `publicUrl`. The body is left unread. */
export function fromNode(request: NodeRequest): SiteRequest {
  return {
    method: request.method ?? "GET",
    // Inside a mounted Express router, `url` has lost the mount path.
    url: request.originalUrl ?? request.url ?? "/",
    headers: { get: (name) => readHeader(request, name.toLowerCase()) ?? null },
  };
}

function readHeader({ headers, headersDistinct }: NodeRequest, name: string): string | undefined {
  // Of these two Node keeps only the first, and a proxy may have gone by another. HTTP/2 has no such list.
  const all = (headersDistinct as NodeRequest["headersDistinct"] | undefined)?.[name] ?? [];
  if (all.length > 1 && (name === "host" || name === "authorization")) return all.join(", ");
  return (headers[name] ?? (name === "host" ? headers[":authority"] : undefined))?.toString();
}

function bodyOf(request: NodeRequest): RouteRequest["body"] {
  if (!request.readableEnded) return Readable.toWeb(request) as ReadableStream<Uint8Array>;
  // A body parser ahead of the kit has read the stream already.
  const { body = "" } = request;
  if (body instanceof Uint8Array) return new Response(Uint8Array.from(body)).body;
  return new Response(typeof body === "string" ? body : JSON.stringify(body)).body;
}

export function toRouteRequest(request: NodeRequest, response: ServerResponse): RouteRequest {
  const gone = new AbortController();
  response.once("close", () => gone.abort());
  return {
    ...fromNode(request),
    signal: gone.signal,
    limitsForms: /\bform-action\b/i.test(String(response.getHeader("content-security-policy"))),
    get body() {
      return bodyOf(request);
    },
  };
}

export async function send(answer: Response, response: ServerResponse): Promise<void> {
  response.statusCode = answer.status;
  for (const [name, value] of answer.headers) {
    if (name === "set-cookie") response.appendHeader(name, value);
    else response.setHeader(name, value);
  }
  // The rest of the body stays unread, so the connection cannot carry another request.
  if (answer.status === 413) response.setHeader("connection", "close");
  if (!answer.body) return void response.end();
  // It fails when the browser or the hub hangs up mid-stream. Both ends are closed then, and nobody is left to tell.
  await pipeline(Readable.fromWeb(answer.body as NodeWebStream), response).catch(() => undefined);
}
