/** What forward auth tells an app. Every proxy configuration overwrites each of them. */
export const IDENTITY_HEADERS = [
  "Remote-User",
  "Remote-Email",
  "Remote-Email-Verified",
  "Remote-Name",
  "Remote-Groups",
] as const;

export type IdentityHeader = (typeof IDENTITY_HEADERS)[number];
