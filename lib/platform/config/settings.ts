import { z } from "zod";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "@/lib/platform/process/time";
import {
  addressRanges,
  applePrivateKey,
  databaseUrl,
  durationMs,
  emailDomains,
  flag,
  list,
  origin,
  urlOf,
  webUrl,
  wholeNumber,
} from "./formats";
import type { OidcProviderSettings } from "./oidc-providers";

const MAKE_A_SECRET = "Make one with: openssl rand -hex 32";

// Each is a segment of a path or a way of signing in already, or kept for one.
const RESERVED_IDS =
  "google apple microsoft github foyer handoff continue password passkey mail email operator".split(" ");

const appleId = z.string().regex(/^[A-Z0-9]{10}$/, "must be the 10 capitals and digits that Apple shows.");

export const settingsSchema = z.object({
  FOYER_ORIGIN: z
    .string("is missing. Set it to the hub's origin, such as https://id.example.com.")
    .pipe(origin),
  FOYER_COOKIE_DOMAIN: z
    .string()
    .transform((domain) => domain.toLowerCase().replace(/^\./, ""))
    .optional(),
  FOYER_SECRET: z
    .string(`is missing. ${MAKE_A_SECRET}`)
    .pipe(list)
    .refine(
      (secrets) => secrets.length > 0 && secrets.every((secret) => secret.length >= 32),
      `must have 32 or more characters, as must each entry of a list. ${MAKE_A_SECRET}`,
    ),
  DATABASE_URL: databaseUrl.optional(),
  DATABASE_DIRECT_URL: databaseUrl.optional(),
  FOYER_DATABASE_CONNECTIONS: wholeNumber(2, 500).default(10),
  FOYER_DATABASE_QUIET_AFTER: durationMs.optional(),
  FOYER_DATA_DIR: z.string().default(".foyer"),
  PORT: wholeNumber(1, 65535).default(3000),
  HOST: z.string().default("127.0.0.1"),
  FOYER_TRUSTED_PROXIES: addressRanges.default([]),
  FOYER_LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent.")
    .default("info"),
  FOYER_METRICS_TOKEN: z.string().min(16, `must have 16 or more characters. ${MAKE_A_SECRET}`).optional(),
  FOYER_SIMULATOR_URL: origin.optional(),

  FOYER_NAME: z.string().max(60, "must have at most 60 characters.").default("Foyer"),
  FOYER_ACCENT_COLOR: z
    .string()
    .regex(
      /^#[0-9a-f]{6}$/i,
      'must be a colour such as "#2f5bd8". Quote it in .env, where # starts a comment.',
    )
    .default("#2f5bd8"),
  FOYER_BRAND_DIR: z.string().optional(),

  GOOGLE_OAUTH_ENABLED: flag.default(true),
  GOOGLE_OAUTH_CLIENT_ID: z.string().optional(),
  GOOGLE_OAUTH_CLIENT_SECRET: z.string().optional(),
  GOOGLE_NATIVE_CLIENT_IDS: list.default([]),
  GOOGLE_ONE_TAP: flag.default(false),
  GOOGLE_ONE_TAP_AUTO_SELECT: flag.default(false),
  GOOGLE_SELECT_ACCOUNT: flag.default(false),

  APPLE_ENABLED: flag.default(true),
  APPLE_CLIENT_ID: z.string().optional(),
  APPLE_TEAM_ID: appleId.optional(),
  APPLE_KEY_ID: appleId.optional(),
  APPLE_PRIVATE_KEY: applePrivateKey.optional(),
  APPLE_NATIVE_CLIENT_IDS: list.default([]),

  MICROSOFT_CLIENT_ID: z.string().optional(),
  MICROSOFT_CLIENT_SECRET: z.string().optional(),
  MICROSOFT_TENANT: z
    .string()
    .toLowerCase()
    .regex(
      /^(common|organizations|consumers|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|[a-z\d-]+(\.[a-z\d-]+)+)$/,
      "must be a tenant's ID or domain, or common, organizations or consumers.",
    )
    .default("common"),

  GITHUB_CLIENT_ID: z.string().optional(),
  GITHUB_CLIENT_SECRET: z.string().optional(),

  FOYER_OIDC_PROVIDERS: list
    .transform((ids) => ids.map((id) => id.toLowerCase()))
    .refine(
      (ids) => ids.every((id) => /^[a-z][a-z\d_-]{0,30}$/.test(id)),
      "must be a comma-separated list of short names, such as corp,partner.",
    )
    .refine(
      (ids) => !ids.some((id) => RESERVED_IDS.includes(id)),
      `must not name any of: ${RESERVED_IDS.join(", ")}.`,
    )
    .refine(
      (ids) => new Set(ids.map((id) => id.replaceAll("-", "_"))).size === ids.length,
      "has a name twice.",
    )
    .default([]),

  SMTP_URL: urlOf(
    ["smtp", "smtps"],
    "smtps://USER:PASSWORD@mail.example.com, with any @ : / # ? or % in the user and password percent-encoded",
  ).optional(),
  MAIL_FROM: z
    .string()
    .regex(
      /^([^<>\r\n]*<[^\s<>@]+@[^\s<>@]+>|[^\s<>@]+@[^\s<>@]+)$/,
      "must look like Example <id@example.com>.",
    )
    .optional(),
  FOYER_WELCOME_MAIL: flag.default(true),

  FOYER_SIGNUP: z.enum(["open", "invited"], "must be open or invited.").default("open"),
  FOYER_SIGNUP_DOMAINS: emailDomains
    .refine((names) => names.length > 0, "must name a domain, or be left out.")
    .optional(),
  FOYER_SIGNUP_CONTACT: z.string().max(200, "must have at most 200 characters.").optional(),
  FOYER_TERMS_URL: webUrl.optional(),
  FOYER_PRIVACY_URL: webUrl.optional(),
  FOYER_TERMS_VERSION: z.string().default("1"),
  FOYER_SIGNUP_ROLES: list
    .refine(
      (roles) => roles.every((role) => /^[\w-]{1,40}$/.test(role)),
      "must be a comma-separated list of single words, such as buyer,seller.",
    )
    .default([]),
  FOYER_ROLE_LANDING_URL: z.string().optional(),
  FOYER_LINK_POLICY: z
    .enum(["verified", "authoritative"], "must be verified or authoritative.")
    .default("verified"),

  FOYER_PASSWORD_MIN_LENGTH: wholeNumber(8, 64).default(10),
  FOYER_ADDRESS_LIMIT_FACTOR: wholeNumber(1, 1_000_000).default(1),
  FOYER_SESSION_IDLE: durationMs.default(2 * HOUR_MS),
  FOYER_SESSION_LIFETIME: durationMs.default(12 * HOUR_MS),
  FOYER_REMEMBER_IDLE: durationMs.default(30 * DAY_MS),
  FOYER_REMEMBER_LIFETIME: durationMs.default(90 * DAY_MS),
  FOYER_RECENT_SIGN_IN: durationMs.default(15 * MINUTE_MS),
  FOYER_SESSION_BIND_USER_AGENT: flag.default(false),
  FOYER_SESSION_BIND_ADDRESS: flag.default(false),
  FOYER_SESSION_CACHE_SIZE: wholeNumber(1, 10_000_000).default(30_000),
  FOYER_AUDIT_RETENTION: durationMs.default(365 * DAY_MS),
});

export type SettingName = keyof typeof settingsSchema.shape;
export type Settings = z.output<typeof settingsSchema> & { oidcProviders: OidcProviderSettings[] };

/** These may also be given as `NAME_FILE`. */
export const SECRET_SETTINGS = [
  "FOYER_SECRET",
  "DATABASE_URL",
  "DATABASE_DIRECT_URL",
  "GOOGLE_OAUTH_CLIENT_SECRET",
  "APPLE_PRIVATE_KEY",
  "MICROSOFT_CLIENT_SECRET",
  "GITHUB_CLIENT_SECRET",
  "SMTP_URL",
  "FOYER_METRICS_TOKEN",
] as const satisfies SettingName[];

export interface SettingProblem {
  setting: string;
  /** Completes a sentence that begins with the setting's name. */
  fix: string;
}
