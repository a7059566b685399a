import { getSession, type SessionOptions } from "./get-session.js";
import { LABELS } from "./labels.js";
import { isPageNavigation, type SiteRequest } from "./request.js";
import type { SessionResult, User } from "./session.js";
import { signInUrl, type SignInOptions } from "./urls.js";

export type RequireUserOptions = SessionOptions & SignInOptions;

const NO_STORE = { "cache-control": "no-store" };
const RETRY_AFTER_SECONDS = "5";

/** The signed-in user, or the `Response` to send instead. Tell them apart with `instanceof Response`. */
export async function requireUser(
  request: SiteRequest,
  options: RequireUserOptions = {},
): Promise<User | Response> {
  return userOrRefusal(await getSession(request, options), request, options);
}

export function userOrRefusal(
  result: SessionResult,
  request: SiteRequest,
  options: SignInOptions,
): User | Response {
  switch (result.status) {
    case "signed-in":
      return result.user;
    case "signed-out":
      return askToSignIn(request, options);
    case "unavailable":
      return reportUnavailable(request);
  }
}

function askToSignIn(request: SiteRequest, options: SignInOptions): Response {
  if (isPageNavigation(request)) {
    return new Response(null, {
      status: 302,
      headers: { ...NO_STORE, location: signInUrl(request, options) },
    });
  }
  return Response.json(
    { error: { code: "UNAUTHENTICATED", message: "Sign in to continue." } },
    { status: 401, headers: { ...NO_STORE, "www-authenticate": "Bearer" } },
  );
}

function reportUnavailable(request: SiteRequest): Response {
  const message = LABELS.en.unavailable;
  const init = { status: 503, headers: { ...NO_STORE, "retry-after": RETRY_AFTER_SECONDS } };
  return isPageNavigation(request)
    ? new Response(message, init)
    : Response.json({ error: { code: "HUB_UNAVAILABLE", message } }, init);
}
