import type { IncomingMessage, ServerResponse } from "node:http";
import { jsonAnswer } from "@/lib/flows/session-checks/answer";
import { errorBody, FoyerError } from "@/lib/platform/http/errors";
import { REQUEST_ID_HEADER, stampRequest } from "@/lib/platform/http/forwarding";
import { countRequest } from "@/lib/operations/runtime/traffic";
import { negotiateLocale } from "@/lib/platform/i18n/locale";
import { log } from "@/lib/platform/process/log";

const METHODS = new Set(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"]);

// proxy.ts never sees these, and Next.js answers 500 as it renders its own 405 page for them.
const STATIC_FILE = /^\/(_next\/static\/|[\w-]+\.(css|js)$)/;

function isAllowed(method: string, path: string): boolean {
  return method === "GET" || method === "HEAD" || (METHODS.has(method) && !STATIC_FILE.test(path));
}

function isWellFormed(path: string): boolean {
  try {
    return path.startsWith("/") && !/\p{Cc}/u.test(decodeURIComponent(path));
  } catch {
    return false;
  }
}

/** Stamps and logs a request on its way to Next.js, and refuses those on which Next.js would throw. */
export function acceptRequest(request: IncomingMessage, response: ServerResponse): boolean {
  const startedAt = performance.now();
  const requestId = stampRequest(request);
  const { method = "", url = "" } = request;
  // The query is never logged: it can hold a code or a link's token.
  const [path = ""] = url.split("?", 1);
  response.setHeader(REQUEST_ID_HEADER, requestId).once("close", () => {
    const durationMs = performance.now() - startedAt;
    countRequest(response.statusCode, durationMs);
    const entry = { requestId, method, path: path.slice(0, 200), status: response.statusCode };
    log()[path.startsWith("/_next/") ? "debug" : "info"]({ ...entry, ms: Math.round(durationMs) }, "request");
  });

  if (isAllowed(method, path) && isWellFormed(path)) return true;
  const error = new FoyerError(isAllowed(method, path) ? "INVALID_REQUEST" : "METHOD_NOT_ALLOWED");
  const answer = jsonAnswer(
    error.status,
    errorBody(error, negotiateLocale(request.headers["accept-language"])),
  );
  response.writeHead(answer.status, answer.headers).end(answer.body);
  return false;
}
