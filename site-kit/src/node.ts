import type { IncomingMessage, ServerResponse } from "node:http";
import { getSession as getWebSession, type SessionOptions } from "./get-session.js";
import type { SiteRequest } from "./request.js";
import { userOrRefusal, type RequireUserOptions } from "./require-user.js";
import type { SessionResult, User } from "./session.js";

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- the only way into Express's types without importing them
  namespace Express {
    interface Request {
      /** Set by `loadSession` and `requireSignIn`. */
      foyer?: SessionResult;
    }
  }
}

/** Node's request, with the fields that Express and this adapter add. */
export interface NodeRequest extends IncomingMessage {
  originalUrl?: string;
  ip?: string;
  foyer?: SessionResult;
}

export type Middleware = (
  request: NodeRequest,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void;

/** Makes a Node request fit `signInUrl`, `signOutUrl` and `publicUrl`. The body is left unread. */
export function fromNode(request: NodeRequest): SiteRequest {
  return {
    method: request.method ?? "GET",
    // Inside a mounted Express router, `url` has lost the mount path.
    url: request.originalUrl ?? request.url ?? "/",
    headers: { get: (name) => request.headers[name.toLowerCase()]?.toString() ?? null },
  };
}

export function getSession(request: NodeRequest, options: SessionOptions = {}): Promise<SessionResult> {
  // Express's `ip` follows the app's "trust proxy" setting.
  const clientAddress = options.clientAddress ?? request.ip ?? request.socket.remoteAddress;
  return getWebSession(fromNode(request), { ...options, clientAddress });
}

/** The signed-in user, or `undefined` once a redirect, 401 or 503 has been sent. */
export async function requireUser(
  request: NodeRequest,
  response: ServerResponse,
  options: RequireUserOptions = {},
): Promise<User | undefined> {
  request.foyer ??= await getSession(request, options);
  const outcome = userOrRefusal(request.foyer, fromNode(request), options);
  if (!(outcome instanceof Response)) return outcome;

  const body = await outcome.text();
  response.writeHead(outcome.status, Object.fromEntries(outcome.headers)).end(body);
  return undefined;
}

/** Middleware that puts the session on `request.foyer` and lets everyone through. */
export function loadSession(options: SessionOptions = {}): Middleware {
  return (request, _response, next) => {
    getSession(request, options).then((result) => {
      request.foyer = result;
      next();
    }, next);
  };
}

/** Middleware that lets only signed-in people through. After `loadSession` it does not ask the hub again. */
export function requireSignIn(options: RequireUserOptions = {}): Middleware {
  return (request, response, next) => {
    requireUser(request, response, options).then((user) => {
      if (user) next();
    }, next);
  };
}

/** The user in a handler behind `requireSignIn`. Throws if the guard is missing. */
export function signedInUser(request: NodeRequest): User {
  if (request.foyer?.status === "signed-in") return request.foyer.user;
  throw new Error("signedInUser() needs requireSignIn() ahead of the handler.");
}
