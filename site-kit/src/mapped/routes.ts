import type { SessionOptions } from "../get-session.js";
import { OWN_ROUTES } from "../hub-pages.js";
import { resolveMapped } from "../options.js";
import { servesHost } from "../own-site.js";
import { publicUrl } from "../request.js";
import { badHost, jsonError } from "../responses.js";
import { callback, start } from "./handoff.js";
import { askToSignOut, signOut } from "./logout.js";
import { methodsFor, passOn } from "./pass-on.js";
import { check } from "./silent-check.js";
import { ownPage, type RouteRequest, type Visit } from "./visit.js";

type Route = Map<string, (visit: Visit) => Response | Promise<Response>>;

const STEPS = new Map<string, Route>(
  Object.entries({
    "/start": { GET: start },
    "/check": { GET: check },
    "/callback": { GET: callback },
    "/logout": { GET: askToSignOut, POST: signOut },
  }).map(([path, handlers]) => [path, new Map(Object.entries(handlers))]),
);

function routeFor(pathname: string): Route | undefined {
  if (!pathname.startsWith(OWN_ROUTES)) return undefined;
  const path = pathname.slice(OWN_ROUTES.length - 1);
  const methods = methodsFor(path);
  return methods
    ? new Map(methods.map((method) => [method, (visit) => passOn(visit, path)]))
    : STEPS.get(path);
}

/** Answers a request under /auth/foyer/. Unless the site is mapped, there is nothing there. */
export async function handleFoyerRoute(
  request: RouteRequest,
  options: SessionOptions = {},
): Promise<Response> {
  const url = publicUrl(request, options);
  if (!url || !servesHost(url.hostname, options)) return badHost();
  const route = resolveMapped(options) ? routeFor(url.pathname) : undefined;
  if (!route) return jsonError(404, "NOT_FOUND", "There is nothing at this address.");

  const handle = route.get(request.method);
  if (handle)
    return handle({ request, options, url, returnTo: ownPage(url.searchParams.get("return_to"), url) });
  const refusal = jsonError(405, "METHOD_NOT_ALLOWED", "This address does not take that method.");
  refusal.headers.set("allow", [...route.keys()].join(", "));
  return refusal;
}

export type RouteHandlers = Record<
  "GET" | "POST" | "PUT" | "PATCH" | "DELETE",
  (request: Request) => Promise<Response>
>;

/** The exports of Next.js's `app/auth/foyer/[...path]/route.ts`. */
export function foyerHandlers(options: SessionOptions = {}): RouteHandlers {
  const handle = (request: Request): Promise<Response> => handleFoyerRoute(request, options);
  return { GET: handle, POST: handle, PUT: handle, PATCH: handle, DELETE: handle };
}
