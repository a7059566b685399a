import { hasFields, isBoolean, isString, listOf, orNull } from "./shapes.js";

export interface User {
  id: string;
  email: string;
  emailVerified: boolean;
  name: string | null;
  username: string | null;
  avatarUrl: string | null;
  /** The role chosen at sign-up. What a person may do on this site is in `Membership`. */
  role: string | null;
  referralCode: string;
  locale: string | null;
}

export interface Session {
  id: string;
  /** How the person signed in, e.g. `google`. */
  method: string;
  /** ISO 8601. */
  createdAt: string;
  /** ISO 8601. */
  expiresAt: string;
}

export interface TeamSeat {
  /** The team's slug. */
  team: string;
  role: string;
  capabilities: string[];
}

export interface Membership {
  /** The site's slug, the same on each of its hosts. */
  site: string;
  role: string;
  capabilities: string[];
  teams: TeamSeat[];
}

export interface SessionAnswer {
  user: User;
  session: Session;
  membership: Membership | null;
}

export type UnavailableReason =
  "unreachable" | "timeout" | "rate-limited" | "hub-error" | "unexpected-answer" | "bad-host";

export type SessionResult =
  | ({ status: "signed-in" } & SessionAnswer)
  | { status: "signed-out" }
  | { status: "unavailable"; reason: UnavailableReason };

export const isSessionAnswer = hasFields<SessionAnswer>({
  user: hasFields<User>({
    id: isString,
    email: isString,
    emailVerified: isBoolean,
    name: orNull(isString),
    username: orNull(isString),
    avatarUrl: orNull(isString),
    role: orNull(isString),
    referralCode: isString,
    locale: orNull(isString),
  }),
  session: hasFields<Session>({ id: isString, method: isString, createdAt: isString, expiresAt: isString }),
  membership: orNull(
    hasFields<Membership>({
      site: isString,
      role: isString,
      capabilities: listOf(isString),
      teams: listOf(hasFields<TeamSeat>({ team: isString, role: isString, capabilities: listOf(isString) })),
    }),
  ),
});
