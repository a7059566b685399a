import { sharesCookies } from "./hosts";

export function corsHeaders(origin: string | null | undefined): Record<string, string> {
  if (!sharesCookies(origin)) return { vary: "Origin" };
  return {
    vary: "Origin",
    "access-control-allow-origin": origin,
    "access-control-allow-credentials": "true",
  };
}

export function preflightHeaders(origin: string | null | undefined): Record<string, string> {
  return {
    ...corsHeaders(origin),
    "access-control-allow-methods": "GET, POST, PUT, PATCH, DELETE",
    "access-control-allow-headers": "authorization, content-type, x-csrf-token",
    "access-control-max-age": "600",
  };
}

export function answerPreflight(request: Request): Response {
  return new Response(null, { status: 204, headers: preflightHeaders(request.headers.get("origin")) });
}
