import { siteApi } from "./api/site-api.js";
import { getSession } from "./get-session.js";
import { foyerHandlers, handleFoyerRoute } from "./mapped/routes.js";
import { silentCheck } from "./mapped/silent-check.js";
import { withDefaults, type FoyerOptions } from "./options.js";
import { publicUrl } from "./request.js";
import { requireCapability, requireUser } from "./require-user.js";
import { joinUrl, signInUrl, signOutUrl, signUpUrl } from "./urls.js";

export interface Foyer {
  getSession: typeof getSession;
  requireUser: typeof requireUser;
  signInUrl: typeof signInUrl;
  signUpUrl: typeof signUpUrl;
  signOutUrl: typeof signOutUrl;
  publicUrl: typeof publicUrl;
  joinUrl: typeof joinUrl;
  requireCapability: typeof requireCapability;
  silentCheck: typeof silentCheck;
  handleFoyerRoute: typeof handleFoyerRoute;
  foyerHandlers: typeof foyerHandlers;
  siteApi: typeof siteApi;
}

/** The kit's functions with these options filled in. Each call can still override them. */
export function createFoyer(defaults: FoyerOptions = {}): Foyer {
  return {
    getSession: (request, options) => getSession(request, withDefaults(defaults, options)),
    requireUser: (request, options) => requireUser(request, withDefaults(defaults, options)),
    signInUrl: (from, options) => signInUrl(from, withDefaults(defaults, options)),
    signUpUrl: (from, options) => signUpUrl(from, withDefaults(defaults, options)),
    signOutUrl: (from, options) => signOutUrl(from, withDefaults(defaults, options)),
    publicUrl: (request, options) => publicUrl(request, withDefaults(defaults, options)),
    joinUrl: (from, options) => joinUrl(from, withDefaults(defaults, options)),
    requireCapability: (request, capability, options) =>
      requireCapability(request, capability, withDefaults(defaults, options)),
    silentCheck: (request, options) => silentCheck(request, withDefaults(defaults, options)),
    handleFoyerRoute: (request, options) => handleFoyerRoute(request, withDefaults(defaults, options)),
    foyerHandlers: (options) => foyerHandlers(withDefaults(defaults, options)),
    siteApi: (options) => siteApi(withDefaults(defaults, options)),
  };
}
