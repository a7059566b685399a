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

export interface Membership {
  site: string;
  role: string;
  capabilities: string[];
}

export interface SessionAnswer {
  user: User;
  session: Session;
  membership: Membership | null;
}

export type UnavailableReason =
  "unreachable" | "timeout" | "rate-limited" | "hub-error" | "unexpected-answer";

export type SessionResult =
  | ({ status: "signed-in" } & SessionAnswer)
  | { status: "signed-out" }
  | { status: "unavailable"; reason: UnavailableReason };

type Check = (value: unknown) => boolean;

const isString: Check = (value) => typeof value === "string";
const isBoolean: Check = (value) => typeof value === "boolean";

function orNull(check: Check): Check {
  return (value) => value === null || check(value);
}

/** Further fields pass, so that a newer hub can add some. */
function hasFields<Shape>(checks: Record<keyof Shape, Check>): (value: unknown) => value is Shape {
  const fields = Object.entries<Check>(checks);
  return (value): value is Shape =>
    typeof value === "object" &&
    value !== null &&
    fields.every(([name, check]) => check(Reflect.get(value, name)));
}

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
      capabilities: (value) => Array.isArray(value) && value.every(isString),
    }),
  ),
});
