import type { ServerResponse } from "node:http";
import { getSession as getWebSession, type SessionOptions } from "./get-session.js";
import { OWN_ROUTES } from "./hub-pages.js";
import { handleFoyerRoute } from "./mapped/routes.js";
import { silentCheckWith } from "./mapped/silent-check.js";
import { fromNode, send, toRouteRequest, type NodeRequest } from "./node-bridge.js";
import { capableUserOrRefusal, userOrRefusal, type RequireUserOptions } from "./require-user.js";
import type { SessionResult, User } from "./session.js";

export { fromNode, type NodeRequest };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- the only way into Express's types without importing them
  namespace Express {
    interface Request {
      /** Set by `loadSession`, `requireSignIn` and `requireCapability`. */
      foyer?: SessionResult;
    }
  }
}

export type Middleware<Incoming extends NodeRequest = NodeRequest> = (
  request: Incoming,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void;

export interface CapabilityGuardOptions<Incoming> extends RequireUserOptions {
  /** A team's slug, or how to find it in the request. */
  team?: string | ((request: Incoming) => unknown);
}

function withAddress(request: NodeRequest, options: SessionOptions): SessionOptions {
  // Express's `ip` follows the app's "trust proxy" setting.
  return { ...options, clientAddress: options.clientAddress ?? request.ip ?? request.socket.remoteAddress };
}

export function getSession(request: NodeRequest, options: SessionOptions = {}): Promise<SessionResult> {
  return getWebSession(fromNode(request), withAddress(request, options));
}

const askedWith = new WeakMap<SessionResult, SessionOptions>();

function namesOtherSite(options: SessionOptions, earlier: SessionOptions): boolean {
  return (["siteKey", "siteOrigin", "siteHosts"] as const).some(
    (name) => options[name] !== undefined && String(options[name]) !== String(earlier[name]),
  );
}

/** However many of the kit's middlewares a request passes, the hub is asked once, unless one names another site. */
async function sessionOf(request: NodeRequest, options: SessionOptions): Promise<SessionResult> {
  const earlier = request.foyer && askedWith.get(request.foyer);
  if (request.foyer && !(earlier && namesOtherSite(options, earlier))) return request.foyer;
  request.foyer = await getSession(request, options);
  askedWith.set(request.foyer, options);
  return request.foyer;
}

/** Sends what `decide` gives if that is a `Response`, and otherwise lets the request through. */
function middleware<Incoming extends NodeRequest>(
  decide: (request: Incoming, response: ServerResponse) => Promise<unknown>,
): Middleware<Incoming> {
  return (request, response, next) => {
    decide(request, response).then(
      (outcome) => (outcome instanceof Response ? send(outcome, response).catch(next) : next()),
      next,
    );
  };
}

/** The signed-in user, or `undefined` once a redirect, 400, 401 or 503 has been sent. */
export async function requireUser(
  request: NodeRequest,
  response: ServerResponse,
  options: RequireUserOptions = {},
): Promise<User | undefined> {
  const outcome = userOrRefusal(await sessionOf(request, options), fromNode(request), options);
  if (!(outcome instanceof Response)) return outcome;
  await send(outcome, response);
  return undefined;
}

/** Middleware that puts the session on `request.foyer` and lets everyone through. */
export function loadSession(options: SessionOptions = {}): Middleware {
  return middleware((request) => sessionOf(request, options));
}

/** Middleware that lets only signed-in people through. */
export function requireSignIn(options: RequireUserOptions = {}): Middleware {
  return middleware(async (request) =>
    userOrRefusal(await sessionOf(request, options), fromNode(request), options),
  );
}

/** As `requireSignIn`, and 403 for someone who is signed in without the capability. */
export function requireCapability<Incoming extends NodeRequest = NodeRequest>(
  capability: string,
  { team, ...options }: CapabilityGuardOptions<Incoming> = {},
): Middleware<Incoming> {
  return middleware(async (request) => {
    const found = typeof team === "function" ? team(request) : team;
    // A request that names no team must not be judged by the site role instead.
    const slug = typeof found === "string" ? found : team && "";
    const result = await sessionOf(request, options);
    return capableUserOrRefusal(result, fromNode(request), capability, { ...options, team: slug });
  });
}

/** Middleware that answers everything under /auth/foyer/. */
export function foyerRoutes(options: SessionOptions = {}): Middleware {
  return middleware(async (request, response) =>
    fromNode(request).url.startsWith(OWN_ROUTES)
      ? handleFoyerRoute(toRouteRequest(request, response), withAddress(request, options))
      : undefined,
  );
}

/** Middleware for a mapped site's public pages: asks the hub, unseen, whether the visitor is signed in there. */
export function silentCheck(options: SessionOptions = {}): Middleware {
  return middleware((request) =>
    silentCheckWith(() => sessionOf(request, options), fromNode(request), options),
  );
}

/** The user in a handler behind a guard. Throws if the guard is missing. */
export function signedInUser(request: NodeRequest): User {
  if (request.foyer?.status === "signed-in") return request.foyer.user;
  throw new Error("signedInUser() needs requireSignIn() ahead of the handler.");
}
