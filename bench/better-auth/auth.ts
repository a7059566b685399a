import { betterAuth, type BetterAuthOptions } from "better-auth";
import { createRemoteJWKSet, jwtVerify } from "jose";
import pg from "pg";

const {
  DATABASE_URL,
  GOOGLE_CLIENT_ID = "",
  GOOGLE_KEYS_URL = "http://127.0.0.1/",
  COOKIE_CACHE,
} = process.env;

// Its own check asks Google for the keys on every sign-in. This one keeps them, as Foyer does.
const googleKeys = createRemoteJWKSet(new URL(GOOGLE_KEYS_URL));

/** Its fastest documented set-up: pg with no ORM, joins on, and no rate limiter, plugins or telemetry. */
export const options = {
  baseURL: "http://localhost",
  secret: "a-secret-for-the-benchmark-alone-0123456789",
  database: new pg.Pool({ connectionString: DATABASE_URL, max: 10 }),
  advanced: { database: { joins: true } },
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
  // Long enough that no cached cookie runs out, and falls back to the database, during a run.
  session: { cookieCache: { enabled: COOKIE_CACHE === "true", maxAge: 4 * 3600 } },
  socialProviders: {
    google: {
      clientId: GOOGLE_CLIENT_ID,
      clientSecret: "unused",
      async verifyIdToken(token: string): Promise<boolean> {
        await jwtVerify(token, googleKeys, {
          issuer: "https://accounts.google.com",
          audience: GOOGLE_CLIENT_ID,
        });
        return true;
      },
    },
  },
} satisfies BetterAuthOptions;

let instance: ReturnType<typeof betterAuth<typeof options>> | undefined;

export const auth = (): NonNullable<typeof instance> => (instance ??= betterAuth(options));
