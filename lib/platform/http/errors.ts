import { config } from "@/lib/platform/config/config";
import { isDatabaseUnreachable, isMissingRow } from "@/lib/platform/db/failures";
import type { Locale } from "@/lib/platform/i18n/locale";
import { translator } from "@/lib/platform/i18n/translate";
import { log } from "@/lib/platform/process/log";

/** The catalogue. Each code has a message in messages/*.json and an entry in docs/errors.md. */
export const ERROR_STATUS = {
  INVALID_REQUEST: 400,
  BODY_TOO_LARGE: 413,
  ORIGIN_NOT_ALLOWED: 403,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  RATE_LIMITED: 429,
  UNAUTHENTICATED: 401,
  DATABASE_UNAVAILABLE: 503,
  PROVIDER_UNAVAILABLE: 503,
  BUSY: 503,
  INTERNAL_ERROR: 500,
  COOKIES_BLOCKED: 400,
  REDIRECT_LOOP: 400,

  INVALID_GOOGLE_TOKEN: 401,
  INVALID_SECURITY_EVENT: 400,
  EVENT_STREAM_FAILED: 502,
  INVALID_APPLE_TOKEN: 401,
  OAUTH_DISABLED: 403,
  INVALID_STATE: 400,
  ACCESS_DENIED: 403,
  PROVIDER_ACCOUNT_DISABLED: 403,
  ACCOUNT_NOT_ALLOWED: 403,
  TOKEN_EXCHANGE_FAILED: 503,
  USERINFO_FAILED: 503,
  EMAIL_UNVERIFIED: 401,
  EMAIL_UNSUPPORTED: 401,
  TERMS_REQUIRED: 400,
  INVALID_ROLE: 400,
  SIGNUP_CLOSED: 403,
  DEACTIVATED: 403,
  ACCOUNT_INACTIVE: 403,
  ACCOUNT_PROOF_REQUIRED: 403,
  ADDRESS_CONTESTED: 403,
  USER_EXISTS: 409,
  USER_NOT_FOUND: 404,
  SAVE_FAILED: 500,
  INVALID_REFRESH_TOKEN: 401,
  INVALID_LINK: 400,
  WRONG_BROWSER: 400,
  MAIL_DISABLED: 403,

  INVALID_CREDENTIALS: 401,
  INVALID_EMAIL: 400,
  INVALID_USERNAME: 400,
  USERNAME_TAKEN: 409,
  PASSWORD_TOO_SHORT: 400,
  PASSWORD_TOO_LONG: 400,
  PASSWORD_TOO_COMMON: 400,
  WRONG_PASSWORD: 401,
  TOTP_REQUIRED: 401,
  INVALID_CODE: 401,
  RECENT_SIGN_IN_REQUIRED: 403,
  EMAIL_TAKEN: 409,
  EMAIL_UNCHANGED: 400,
  IDENTITY_TAKEN: 409,
  TOO_MANY_IDENTITIES: 409,
  NOT_CONTESTED: 409,
  LAST_SIGN_IN_METHOD: 409,
  LAST_NETWORK_ADMIN: 409,
  INVALID_AVATAR: 400,
  CONFIRMATION_MISMATCH: 400,

  UNREGISTERED_HOST: 403,
  UNTRUSTED_PROXY: 403,
  FORWARDED_HOST_LOST: 403,
  INVALID_SITE_KEY: 401,
  INVALID_HANDOFF: 400,
  INVALID_CSRF_TOKEN: 403,
  NOT_A_MEMBER: 403,
  FORBIDDEN: 403,
  EXCEEDS_OWN_CAPABILITIES: 403,
  SITE_NOT_FOUND: 404,
  MEMBER_NOT_FOUND: 404,
  ALREADY_MEMBER: 409,
  INVITATION_NOT_FOUND: 404,
  ROLE_NOT_FOUND: 404,
  TEAM_NOT_FOUND: 404,
  ROLE_IN_USE: 409,
  TOO_MANY_KEYS: 409,
  TOO_MANY_TEAMS: 409,
  BUILT_IN: 409,
  HOST_TAKEN: 409,
  SLUG_TAKEN: 409,
  LAST_HOST: 409,
  INVALID_HOST: 400,
  INVALID_SLUG: 400,
  NAME_REQUIRED: 400,
  METADATA_TOO_LARGE: 413,
  INVALID_IMPORT: 400,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

export interface ErrorDetails {
  /** The form field or body property at fault. */
  field?: string;
  /** For developers and logs, in English. Never holds what the client sent. */
  reason?: string;
  challenge?: string;
  retryAfterSeconds?: number;
}

export class FoyerError extends Error {
  override name = "FoyerError";

  constructor(
    readonly code: ErrorCode,
    readonly details: ErrorDetails = {},
  ) {
    super(code);
  }

  get status(): number {
    return ERROR_STATUS[this.code];
  }
}

/** By name: `instanceof` fails between the Next.js bundle and server.ts, which each have their own class. */
export function isFoyerError(error: unknown): error is FoyerError {
  return error instanceof Error && error.name === "FoyerError";
}

export function asFoyerError(error: unknown, fallback: ErrorCode = "INTERNAL_ERROR"): FoyerError {
  if (isFoyerError(error)) return error;
  if (isDatabaseUnreachable(error)) return new FoyerError("DATABASE_UNAVAILABLE", { retryAfterSeconds: 2 });
  if (isMissingRow(error)) return new FoyerError("NOT_FOUND");
  log().error({ error }, "unexpected error");
  return new FoyerError(fallback);
}

/** The code that an `?error=` value names. Anything else is ignored, so that it is never echoed. */
export function parseErrorParam(value: string | undefined): ErrorCode | undefined {
  const code = value?.toUpperCase() ?? "";
  return Object.hasOwn(ERROR_STATUS, code) ? (code as ErrorCode) : undefined;
}

/** Whom to ask for an invitation. */
export function signUpContact(locale: Locale): string {
  const { FOYER_SIGNUP_CONTACT, FOYER_NAME: network } = config();
  return FOYER_SIGNUP_CONTACT ?? translator(locale)("signup.defaultContact", { network });
}

export function errorMessage(code: ErrorCode, locale: Locale): string {
  const values = code === "SIGNUP_CLOSED" ? { contact: signUpContact(locale) } : undefined;
  return translator(locale)(`errors.${code}`, values);
}

export function errorBody({ code, details }: FoyerError, locale: Locale): { error: Record<string, unknown> } {
  const { field, reason, challenge } = details;
  return { error: { code, message: errorMessage(code, locale), field, reason, challenge } };
}

export function errorHeaders({ details }: FoyerError): Record<string, string> {
  return details.retryAfterSeconds ? { "retry-after": String(details.retryAfterSeconds) } : {};
}
