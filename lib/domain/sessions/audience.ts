import type { TokenKind } from "@/lib/platform/db/generated/enums";
import type { ActiveSession } from "./load";

/** What a token is presented for. No token is accepted anywhere without naming one. */
export type Audience =
  /** One site's pages or API. `undefined` is a host that no site has registered. */
  | { site: { id: string } | undefined }
  /** The site that the token is confined to, or any for one that is not. The caller then asks `reaches`. */
  | "own-site"
  /** The account, the console and handoffs. */
  | "account"
  /** Getting a token for one site. */
  | "site-tokens"
  | "events"
  | "sign-out";

type Reach = Exclude<Audience, object> | "every-site";

const REACH: Record<TokenKind, Reach[]> = {
  hub: ["account", "every-site", "own-site"],
  network: ["every-site", "own-site", "events", "sign-out"],
  access: ["every-site", "own-site", "events", "sign-out", "site-tokens"],
  site: ["own-site", "events", "sign-out"],
  app_site: ["own-site"],
  refresh: [],
};

/** The one place that says how far a token reaches. */
export function reaches({ tokenKind, siteId }: ActiveSession, audience: Audience): boolean {
  if (typeof audience === "string") return REACH[tokenKind].includes(audience);
  return REACH[tokenKind].includes("every-site") || (siteId !== null && siteId === audience.site?.id);
}
