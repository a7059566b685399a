import { getSession } from "./get-session.js";
import { withDefaults, type FoyerOptions } from "./options.js";
import { publicUrl } from "./request.js";
import { requireUser } from "./require-user.js";
import { signInUrl, signOutUrl, signUpUrl } from "./urls.js";

export interface Foyer {
  getSession: typeof getSession;
  requireUser: typeof requireUser;
  signInUrl: typeof signInUrl;
  signUpUrl: typeof signUpUrl;
  signOutUrl: typeof signOutUrl;
  publicUrl: typeof publicUrl;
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
  };
}
