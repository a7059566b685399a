import { createPublicKey, type KeyObject } from "node:crypto";
import { compactVerify } from "jose";
import { z } from "zod";
import { subjectClaim } from "@/lib/domain/methods/proof";
import { serverUrl } from "@/lib/domain/providers/endpoints";
import { SigningKeys } from "@/lib/domain/providers/signing-keys";
import { keyIdOf } from "@/lib/domain/providers/token-header";
import { FoyerError } from "@/lib/platform/http/errors";
import { parseJson } from "@/lib/platform/http/input";
import { callProvider } from "@/lib/platform/http/outside-call";
import { shared } from "@/lib/platform/process/shared";
import { DAY_MS, HOUR_MS, SECOND_MS } from "@/lib/platform/process/time";
import { googleAudiences } from "./client";

export const EVENTS_CONFIGURATION_URL = "https://accounts.google.com/.well-known/risc-configuration";

/** For so long a repeat is recognised. */
export const EVENT_MEMORY_MS = 90 * DAY_MS;

const RISC = "https://schemas.openid.net/secevent/risc/event-type";
const OAUTH = "https://schemas.openid.net/secevent/oauth/event-type";

/** What the hub asks for. `token-revoked` is not among them: it names a refresh token, and the hub holds none. */
export const EVENT_TYPES = {
  sessionsRevoked: `${RISC}/sessions-revoked`,
  tokensRevoked: `${OAUTH}/tokens-revoked`,
  accountDisabled: `${RISC}/account-disabled`,
  accountEnabled: `${RISC}/account-enabled`,
  credentialChangeRequired: `${RISC}/account-credential-change-required`,
  verification: `${RISC}/verification`,
};

// A type that the hub does not know may use these names for something else.
const optionalText = z.string().optional().catch(undefined);
const eventDetails = z.object({
  subject: z.object({ sub: subjectClaim }).optional().catch(undefined),
  reason: optionalText,
  state: optionalText,
});

// ID tokens have the same keys, issuer and audiences. Only `events` tells the two apart.
const eventClaims = z.object({
  iss: z.string(),
  aud: z.union([z.string().transform((one) => [one]), z.array(z.string())]),
  iat: z.number().min(0).max(1e11),
  jti: z.string().min(1),
  events: z.record(z.string(), eventDetails).refine((events) => Object.keys(events).length > 0),
});

export type SecurityEvent = z.infer<typeof eventDetails> & { type: string };

export interface SecurityReport {
  id: string;
  issuedAt: Date;
  events: SecurityEvent[];
}

const keySet = z
  .object({ keys: z.array(z.looseObject({ kid: z.string() })) })
  .transform(({ keys }) => new Map(keys.map((key) => [key.kid, createPublicKey({ key, format: "jwk" })])));

interface Transmitter {
  issuer: string;
  keys: SigningKeys<KeyObject>;
}

export async function fetchTransmitter(): Promise<Transmitter> {
  const { value } = await callProvider({
    url: serverUrl(EVENTS_CONFIGURATION_URL),
    answer: z.object({ issuer: z.string().min(1), jwks_uri: z.url({ protocol: /^https$/ }) }),
    failure: "PROVIDER_UNAVAILABLE",
  });
  return { issuer: value.issuer, keys: new SigningKeys(() => serverUrl(value.jwks_uri), keySet) };
}

const cache = shared(
  "google-transmitter",
  (): { transmitter?: Promise<Transmitter>; freshUntil: number } => ({
    freshUntil: 0,
  }),
);

function currentTransmitter(): Promise<Transmitter> {
  const held = cache();
  if (!held.transmitter || Date.now() >= held.freshUntil) {
    held.freshUntil = Date.now() + HOUR_MS;
    held.transmitter = fetchTransmitter();
    held.transmitter.catch(() => (held.freshUntil = 0));
  }
  return held.transmitter;
}

const invalid = (reason: string): FoyerError => new FoyerError("INVALID_SECURITY_EVENT", { reason });

// Google spells its issuer both ways.
const withoutSlash = (issuer: string): string => issuer.replace(/\/$/, "");

/** Expiry is not checked: an event is history. */
export async function verifySecurityReport(token: string): Promise<SecurityReport> {
  const keyId = keyIdOf(token);
  if (keyId === undefined) throw invalid("It is not a token signed with RS256.");
  const audiences = googleAudiences("app");
  const { issuer, keys } = await currentTransmitter();
  const key = await keys.find(keyId);
  if (!key) throw invalid("Google does not publish its signing key.");
  const { payload } = await compactVerify(token, key, { algorithms: ["RS256"] }).catch(() => {
    throw invalid("The signature is wrong.");
  });

  const claims = eventClaims.safeParse(parseJson(Buffer.from(payload).toString())).data;
  if (!claims) throw invalid("It lacks the claims of an event, as an ID token does.");
  if (withoutSlash(claims.iss) !== withoutSlash(issuer)) throw invalid("Google did not issue it.");
  if (!claims.aud.some((audience) => audiences.includes(audience)))
    throw invalid("It was issued for another client ID.");
  return {
    id: claims.jti,
    issuedAt: new Date(claims.iat * SECOND_MS),
    events: Object.entries(claims.events).map(([type, details]) => ({ ...details, type })),
  };
}
