import type { z } from "zod";
import { readApp, type App } from "@/lib/platform/http/client";
import { parseInput, readJson } from "@/lib/platform/http/input";
import { corsHeaders } from "@/lib/domain/network/cors";
import { requireOrigin, route, type Exchange, type RouteHandler } from "./route";

/** JSON from the hub's own pages. */
export function jsonRoute<Body>(
  schema: z.ZodType<Body>,
  handle: (exchange: Exchange & { body: Body }) => Promise<Response>,
): RouteHandler {
  return route(async (exchange) => {
    requireOrigin(exchange.request, "hub");
    return handle({ ...exchange, body: parseInput(schema, await readJson(exchange.request)) });
  });
}

/** JSON from apps. The handler gets no cookies, so there is nothing for another origin to ride on. */
export function appRoute<Body>(
  schema: z.ZodType<Body>,
  handle: (exchange: { app: App; body: Body }) => Promise<Response>,
): RouteHandler {
  return route(async ({ request }) =>
    handle({ app: readApp(request.headers), body: parseInput(schema, await readJson(request)) }),
  );
}

/** Lets the pages of the network's sites read the answer, an error included. */
export function withCors(handler: RouteHandler): RouteHandler {
  return async (request, context) => {
    const response = await handler(request, context);
    for (const [name, value] of Object.entries(corsHeaders(request.headers.get("origin")))) {
      response.headers.set(name, value);
    }
    return response;
  };
}

export const accepted = (): Response => Response.json({}, { status: 202 });
export const noContent = (): Response => new Response(null, { status: 204 });
