export { createFoyer, type Foyer } from "./create-foyer.js";
export { getSession, type SessionOptions } from "./get-session.js";
export type { Provider } from "./hub-pages.js";
export { FoyerOptionsError, type FoyerOptions } from "./options.js";
export { publicUrl, type RequestOrHeaders, type SiteRequest } from "./request.js";
export { requireUser, type RequireUserOptions } from "./require-user.js";
export type { Membership, Session, SessionResult, UnavailableReason, User } from "./session.js";
export {
  signInUrl,
  signOutUrl,
  signUpUrl,
  type RequestOrUrl,
  type ReturnOptions,
  type SignInOptions,
} from "./urls.js";
