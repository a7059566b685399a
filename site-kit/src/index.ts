export { FoyerApiError } from "./api/fetch-json.js";
export { pageApi, type PageApiOptions } from "./api/page-api.js";
export { siteApi } from "./api/site-api.js";
export type {
  Invitation,
  Member,
  MemberUser,
  Metadata,
  PageApi,
  Role,
  Site,
  SiteApi,
  Team,
} from "./api/types.js";
export { can, type CapabilityScope } from "./can.js";
export { createFoyer, type Foyer } from "./create-foyer.js";
export { getSession, type SessionOptions } from "./get-session.js";
export { foyerHandlers, handleFoyerRoute, type RouteHandlers } from "./mapped/routes.js";
export { silentCheck } from "./mapped/silent-check.js";
export { FoyerOptionsError, type FoyerOptions } from "./options.js";
export type { Provider, ProviderId } from "./providers.js";
export { publicUrl, type RequestOrHeaders, type SiteRequest } from "./request.js";
export {
  requireCapability,
  requireUser,
  type RequireCapabilityOptions,
  type RequireUserOptions,
} from "./require-user.js";
export type { Membership, Session, SessionResult, TeamSeat, UnavailableReason, User } from "./session.js";
export {
  joinUrl,
  signInUrl,
  signOutUrl,
  signUpUrl,
  type RequestOrUrl,
  type ReturnOptions,
  type SignInOptions,
} from "./urls.js";
