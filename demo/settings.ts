import { generateKeyPairSync } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { readEnvironment, type Environment } from "@/lib/platform/config/environment";
import { secretNames, settingNames } from "@/lib/platform/config/oidc-providers";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { StartupError } from "@/lib/platform/process/startup-error";

/** Apart from a real hub's folder, because anyone can be anyone in the demo. */
const DEFAULT_DATA_DIR = ".foyer/demo";
const SECRETS_FILE = "demo-secrets.json";
const secretsSchema = z.object({ secret: z.string(), appleKey: z.string() });

export interface DemoAddresses {
  port: number;
  hub: string;
  simulator: string;
  inbox: string;
  site: (host: string) => string;
}

export function demoAddresses(port: number): DemoAddresses {
  return {
    port,
    hub: new URL(`http://id.foyer.localhost:${port}`).origin,
    simulator: `http://accounts.localhost:${port + 2}`,
    inbox: `http://mail.localhost:${port + 2}`,
    site: (host) => `http://${host}:${port + 1}`,
  };
}

/** The port of the demo that an origin names, if it names one. */
export function demoPortIn(origin = ""): number | undefined {
  const url = URL.parse(origin);
  const port = Number(url?.port || 80);
  return url?.origin === demoAddresses(port).hub ? port : undefined;
}

/** What the person running the demo has set. A `.env` that belongs to a real hub is left alone. */
export function ownSettings(): Environment {
  return readEnvironment(".env", {}).FOYER_ORIGIN ? { ...process.env } : readEnvironment();
}

export function demoDataDir(own: Environment): string {
  return path.resolve(own.FOYER_DATA_DIR || DEFAULT_DATA_DIR);
}

export function demoPort(own: Environment): number {
  const port = z.coerce
    .number()
    .int()
    .min(1)
    .max(65533)
    .safeParse(own.PORT || 3000).data;
  if (!port)
    throw new StartupError("PORT must be a whole number from 1 to 65533: the demo also uses the next two.");
  return port;
}

/** Kept with the data, so that sessions survive a restart. */
function loadSecrets(dataDir: string): z.infer<typeof secretsSchema> {
  const file = path.join(dataDir, SECRETS_FILE);
  if (!existsSync(file)) {
    const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
    const appleKey = privateKey.export({ type: "pkcs8", format: "pem" });
    mkdirSync(dataDir, { recursive: true });
    writeFileSync(file, JSON.stringify({ secret: randomToken(), appleKey }), { mode: 0o600, flush: true });
  }
  return secretsSchema.parse(JSON.parse(readFileSync(file, "utf8")));
}

export const SIMULATED_CREDENTIALS = {
  GOOGLE_OAUTH_CLIENT_ID: "100000000001-foyerdemo.apps.googleusercontent.com",
  GOOGLE_OAUTH_CLIENT_SECRET: "GOCSPX-simulated-not-a-real-secret",
  APPLE_CLIENT_ID: "localhost.foyer.web",
  APPLE_TEAM_ID: "DEMOTEAM01",
  APPLE_KEY_ID: "DEMOKEY001",
  MICROSOFT_CLIENT_ID: "d3f0a1b2-0000-4000-8000-00000000c11e",
  MICROSOFT_CLIENT_SECRET: "simulated~not-a-real-secret",
  GITHUB_CLIENT_ID: "Ov23liFoyerDemo00001",
  GITHUB_CLIENT_SECRET: "simulated-not-a-real-secret",
};

/** The hub's whole environment in the demo. */
export function demoEnvironment(own: Environment, smtpPort: number): Environment {
  const addresses = demoAddresses(demoPort(own));
  const dataDir = demoDataDir(own);
  const { secret, appleKey } = loadSecrets(dataDir);
  const defaults: Environment = {
    ...SIMULATED_CREDENTIALS,
    APPLE_PRIVATE_KEY: appleKey,
    FOYER_SECRET: secret,
    FOYER_NAME: "Foyer Demo",
    SMTP_URL: `smtp://127.0.0.1:${smtpPort}`,
    MAIL_FROM: "Foyer Demo <hello@foyer.localhost>",
    FOYER_TERMS_URL: `${addresses.site("studio.foyer.localhost")}/terms`,
    FOYER_PRIVACY_URL: `${addresses.site("studio.foyer.localhost")}/privacy`,
    FOYER_SIGNUP_ROLES: "buyer,seller",
    // Everyone in the demo comes from one address.
    FOYER_ADDRESS_LIMIT_FACTOR: "5",
  };
  for (const name of secretNames(own)) if (own[`${name}_FILE`]) defaults[name] = "";

  // An empty value outranks .env, which the hub would otherwise read for itself.
  const names = [...settingNames(own), ...secretNames(own).map((name) => `${name}_FILE`)];
  return {
    ...Object.fromEntries(names.map((name) => [name, ""])),
    ...defaults,
    ...own,
    FOYER_ORIGIN: addresses.hub,
    FOYER_COOKIE_DOMAIN: "foyer.localhost",
    FOYER_SIMULATOR_URL: addresses.simulator,
    FOYER_DATA_DIR: dataDir,
    HOST: "127.0.0.1",
    PORT: String(addresses.port),
  };
}

/** For commands that act on a demo's data. They only queue mail, so the SMTP port is never used. */
export function existingDemoEnvironment(port?: number): Environment | undefined {
  const own = { ...ownSettings(), ...(port && { PORT: String(port) }) };
  return existsSync(path.join(demoDataDir(own), SECRETS_FILE)) ? demoEnvironment(own, 25) : undefined;
}
