import { count } from "@/lib/domain/audit/counts";
import { config } from "@/lib/platform/config/config";
import { notices } from "@/lib/platform/db/notices";
import { readBrowser, type Browser } from "@/lib/platform/http/client";
import { asFoyerError, errorBody, errorHeaders, FoyerError } from "@/lib/platform/http/errors";
import { REQUEST_ID_HEADER } from "@/lib/platform/http/forwarding";
import { currentSites } from "@/lib/domain/network/directory";
import { kindOfOrigin } from "@/lib/domain/network/hosts";
import { requestOrigin } from "@/lib/domain/network/request-origin";
import { log } from "@/lib/platform/process/log";

export type Params = Record<string, string | string[] | undefined>;
export type RouteHandler = (
  request: Request,
  context?: { params: Promise<Params>; isSignInStep?: boolean },
) => Promise<Response>;

export interface Exchange {
  request: Request;
  browser: Browser;
  params: Params;
}

type Refusal = (error: FoyerError, exchange: Exchange) => Response | Promise<Response>;

export function jsonError(error: FoyerError, { browser }: Pick<Exchange, "browser">): Response {
  return Response.json(errorBody(error, browser.locale), {
    status: error.status,
    headers: errorHeaders(error),
  });
}

/** Marks a route as a step of signing in, whose refusals the admin overview counts. */
export function signInStep(handler: RouteHandler): RouteHandler {
  return (request, context) =>
    handler(request, { params: Promise.resolve({}), ...context, isSignInStep: true });
}

/** What every route has in common: errors from the catalogue, cookies, and no stale cache after a change. */
export function route(
  handle: (exchange: Exchange) => Promise<Response>,
  refuse: Refusal = jsonError,
): RouteHandler {
  return async (request, context) => {
    const exchange = {
      request,
      browser: readBrowser(request.headers),
      params: (await context?.params) ?? {},
    };
    let response: Response;
    try {
      await currentSites();
      response = await handle(exchange);
    } catch (thrown) {
      const error = asFoyerError(thrown);
      const requestId = request.headers.get(REQUEST_ID_HEADER);
      log()[error.status >= 500 ? "warn" : "info"](
        { requestId, code: error.code, reason: error.details.reason },
        "refused",
      );
      // Being asked for a second factor is no failure.
      if (context?.isSignInStep && error.code !== "TOTP_REQUIRED") count("failure", error.code);
      response = await refuse(error, exchange);
    }
    // A provider's callback is a GET that changes things too, and always redirects.
    if (request.method !== "GET" || response.status === 303) await notices().settle();
    if (!response.headers.has("cache-control")) response.headers.set("cache-control", "no-store");
    return exchange.browser.cookies.writeTo(response);
  };
}

/** Siblings are same-site, so SameSite cookies are no defence against them. Origin is. */
export function requireOrigin(request: Request, allowed: "hub" | "network"): void {
  const origin = requestOrigin(request);
  if (allowed === "hub" ? origin === config().FOYER_ORIGIN.origin : kindOfOrigin(origin) !== "outside")
    return;
  throw new FoyerError("ORIGIN_NOT_ALLOWED", { reason: `The Origin header must be that of the ${allowed}.` });
}

/** Serves a table of handlers from one dynamic segment. */
export function byParam(name: string, handlers: Record<string, RouteHandler>): RouteHandler {
  return async (request, context) => {
    const key = String((await context?.params)?.[name]);
    return ((Object.hasOwn(handlers, key) && handlers[key]) || notFound)(request, context);
  };
}

export const notFound = route(() => Promise.reject(new FoyerError("NOT_FOUND")));
