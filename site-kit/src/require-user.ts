import { can, type CapabilityScope } from "./can.js";
import { getSession, type SessionOptions } from "./get-session.js";
import { viaOnwardPage } from "./mapped/logout.js";
import { resolveMapped } from "./options.js";
import { isPageNavigation, type SiteRequest } from "./request.js";
import { badHost, hubUnavailable, jsonError, redirect, smallPage, unauthenticated } from "./responses.js";
import type { SessionResult, User } from "./session.js";
import { signInUrl, signOutUrl, type SignInOptions } from "./urls.js";

export type RequireUserOptions = SessionOptions & SignInOptions;
export type RequireCapabilityOptions = RequireUserOptions & CapabilityScope;

/** The signed-in user, or the `Response` to send instead. Tell them apart with `instanceof Response`. */
export async function requireUser(
  request: SiteRequest,
  options: RequireUserOptions = {},
): Promise<User | Response> {
  return userOrRefusal(await getSession(request, options), request, options);
}

/** As `requireUser`, and 403 for someone who is signed in without the capability. */
export async function requireCapability(
  request: SiteRequest,
  capability: string,
  options: RequireCapabilityOptions = {},
): Promise<User | Response> {
  return capableUserOrRefusal(await getSession(request, options), request, capability, options);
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
      return isPageNavigation(request) ? redirect(signInUrl(request, options)) : unauthenticated();
    case "unavailable":
      if (result.reason === "bad-host") return badHost();
      return isPageNavigation(request)
        ? smallPage(request, { status: 503, title: "cannotOpen", text: "unavailable" })
        : hubUnavailable();
  }
}

export function capableUserOrRefusal(
  result: SessionResult,
  request: SiteRequest,
  capability: string,
  options: RequireCapabilityOptions,
): User | Response {
  if (result.status !== "signed-in" || can(result, capability, options))
    return userOrRefusal(result, request, options);
  return isPageNavigation(request)
    ? offerToSwitch(result.user, request, options)
    : jsonError(403, "FORBIDDEN", "You are signed in, but your role here does not allow this.");
}

/** Signing out returns to the guarded page, which then asks for a sign-in. */
function offerToSwitch({ email }: User, request: SiteRequest, options: SignInOptions): Response {
  const signOut = signOutUrl(request, options);
  const ways = resolveMapped(options)
    ? { signOut: viaOnwardPage(signOut) }
    : { signOut, askToSignOut: signOut };
  return smallPage(request, {
    status: 403,
    title: "cannotOpen",
    text: "forbidden",
    email,
    back: "/",
    ...ways,
  });
}
