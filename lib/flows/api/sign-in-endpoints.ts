import { z } from "zod";
import { sessionAnswerSchema } from "@/lib/flows/session-checks/session";
import type { ErrorCode } from "@/lib/platform/http/errors";
import { appTokensSchema } from "@/lib/domain/sessions/issue";
import { publicUserSchema } from "@/lib/domain/users/public-user";
import type { Endpoint } from "./endpoint";
import * as bodies from "./sign-in-bodies";

const signedIn = z.object({ user: publicUserSchema, tokens: appTokensSchema });

const REFUSED: ErrorCode[] = ["DEACTIVATED", "ACCOUNT_INACTIVE"];
const PROVIDER: ErrorCode[] = [
  ...REFUSED,
  "OAUTH_DISABLED",
  "EMAIL_UNVERIFIED",
  "EMAIL_UNSUPPORTED",
  "PROVIDER_UNAVAILABLE",
  "RATE_LIMITED",
];
const SIGN_UP: ErrorCode[] = [...PROVIDER, "USER_EXISTS", "SIGNUP_CLOSED", "TERMS_REQUIRED", "INVALID_ROLE"];
const SIGN_IN: ErrorCode[] = [...PROVIDER, "USER_NOT_FOUND", "TOTP_REQUIRED", "ACCOUNT_PROOF_REQUIRED"];
const MAILING: ErrorCode[] = ["INVALID_EMAIL", "MAIL_DISABLED", "RATE_LIMITED"];

function post(path: string, summary: string, body: z.ZodType, rest: Partial<Endpoint>): Endpoint {
  return { method: "POST", path, summary, body, ...rest };
}

function get(path: string, summary: string, rest: Partial<Endpoint> = {}): Endpoint {
  return { method: "GET", path, summary, status: 200, ...rest };
}

const asPerson: Partial<Endpoint> = { security: ["cookies", "token"], errors: ["UNAUTHENTICATED"] };
const forwardAuth: Partial<Endpoint> = {
  ...asPerson,
  errors: ["UNAUTHENTICATED", "NOT_A_MEMBER", "UNTRUSTED_PROXY", "FORWARDED_HOST_LOST", "UNREGISTERED_HOST"],
};

export const SIGN_IN_ENDPOINTS: Endpoint[] = [
  post(
    "/api/auth/nonce",
    "A nonce for Google's button, good once in this browser. Needs the hub's Origin",
    bodies.nonceBody,
    {
      answer: z.object({ nonce: z.string() }),
      errors: ["ORIGIN_NOT_ALLOWED", "OAUTH_DISABLED", "RATE_LIMITED"],
    },
  ),
  post(
    "/api/auth/google",
    "Sign a browser in with the button's credential. Needs the hub's Origin",
    bodies.googleCredentialBody,
    {
      answer: z.object({
        redirect_url: z.string(),
        user: publicUserSchema.optional().describe("Absent where a gate remains."),
      }),
      errors: ["ORIGIN_NOT_ALLOWED", "INVALID_GOOGLE_TOKEN", "INVALID_ROLE", "SIGNUP_CLOSED", ...PROVIDER],
    },
  ),
  post("/api/auth/logout", "Sign out", bodies.logoutBody, {
    ...asPerson,
    errors: ["UNAUTHENTICATED", "ORIGIN_NOT_ALLOWED"],
  }),

  post("/api/auth/google/signup", "Sign an app up with Google", bodies.googleSignUpBody, {
    answer: signedIn,
    errors: ["INVALID_GOOGLE_TOKEN", ...SIGN_UP],
  }),
  post("/api/auth/google/signin", "Sign an app in with Google", bodies.googleSignInBody, {
    answer: signedIn,
    errors: ["INVALID_GOOGLE_TOKEN", ...SIGN_IN],
  }),
  post("/api/auth/apple/signup", "Sign an app up with Apple", bodies.appleSignUpBody, {
    answer: signedIn,
    errors: ["INVALID_APPLE_TOKEN", ...SIGN_UP],
  }),
  post("/api/auth/apple/signin", "Sign an app in with Apple", bodies.appleSignInBody, {
    answer: signedIn,
    errors: ["INVALID_APPLE_TOKEN", ...SIGN_IN],
  }),
  post(
    "/api/auth/password/signup",
    "Sign up with a password; a mail with a link follows",
    bodies.passwordSignUpBody,
    {
      status: 202,
      errors: [
        ...MAILING,
        "SIGNUP_CLOSED",
        "TERMS_REQUIRED",
        "INVALID_ROLE",
        "INVALID_USERNAME",
        "USERNAME_TAKEN",
        "PASSWORD_TOO_SHORT",
        "PASSWORD_TOO_LONG",
        "PASSWORD_TOO_COMMON",
      ],
    },
  ),
  post("/api/auth/password/resend", "Send a pending account's link again", bodies.mailRequestBody, {
    status: 202,
    errors: MAILING,
  }),
  post("/api/auth/password/forgot", "Send a link that resets or adds a password", bodies.mailRequestBody, {
    status: 202,
    errors: MAILING,
  }),
  post("/api/auth/password/signin", "Sign an app in with a password", bodies.passwordSignInBody, {
    answer: signedIn,
    errors: ["INVALID_CREDENTIALS", "TOTP_REQUIRED", "RATE_LIMITED", "BUSY", ...REFUSED],
  }),
  post("/api/auth/totp", "Answer a TOTP_REQUIRED challenge", bodies.totpBody, {
    answer: signedIn,
    errors: ["INVALID_CODE", "INVALID_STATE", "RATE_LIMITED"],
  }),
  post("/api/auth/refresh", "Exchange a refresh token for a new pair", bodies.refreshBody, {
    answer: z.object({ tokens: appTokensSchema }),
    errors: ["INVALID_REFRESH_TOKEN", "RATE_LIMITED"],
  }),
  post("/api/auth/site-token", "Get a token for one site, with an app's access token", bodies.siteTokenBody, {
    security: ["token"],
    answer: appTokensSchema.pick({ accessToken: true, expiresIn: true }),
    errors: ["UNAUTHENTICATED", "SITE_NOT_FOUND", "FORBIDDEN", "RATE_LIMITED"],
  }),
  post("/api/handoff", "Redeem a mapped site's one-time code", bodies.handoffBody, {
    security: ["siteKey"],
    answer: z.object({ token: z.string(), returnTo: z.string(), maxAgeSeconds: z.int().nullable() }),
    errors: ["INVALID_SITE_KEY", "INVALID_HANDOFF"],
  }),

  get("/api/session", "Who is signed in, and what they may do on a site", {
    ...asPerson,
    query: z.object({
      site: z.string().optional().describe("A host or a slug. Default: the token's site, or the hub's."),
    }),
    answer: sessionAnswerSchema,
  }),
  get("/api/verify", "Forward auth for nginx: Remote-* headers, or 401 with Location", forwardAuth),
  get(
    "/api/verify/redirect",
    "Forward auth for Caddy and Traefik: Remote-* headers, or 302 in place of 401",
    forwardAuth,
  ),
  get("/api/verify/cors", "As /api/verify, and lets the network's CORS preflights through", forwardAuth),
  get(
    "/api/verify/redirect/cors",
    "As /api/verify/redirect, and lets the network's CORS preflights through",
    forwardAuth,
  ),
  get("/api/verify/refusal", "What nginx shows to a refused visitor: never 200", {
    ...forwardAuth,
    errors: [...(forwardAuth.errors ?? []), "FORBIDDEN"],
  }),
  get("/api/events", "Server-sent events: ready, referral-signup and signed-out", asPerson),
  get("/api/csrf", "The X-CSRF-Token for this page's writes", {
    ...asPerson,
    security: ["cookies"],
    answer: z.object({ csrfToken: z.string() }),
  }),
  get("/api/account/export", "The person's data", {
    security: ["cookies"],
    answer: z.looseObject({}),
    errors: ["UNAUTHENTICATED", "RECENT_SIGN_IN_REQUIRED"],
  }),
  get("/api/openapi.json", "This document", { answer: z.looseObject({}) }),
  get("/healthz", "The process is up", { answer: z.object({ status: z.literal("ok") }) }),
  get("/readyz", "The hub can reach its database", { answer: z.object({ status: z.literal("ok") }) }),
];
