// Google's API for a project's one stream of security events.
import { z } from "zod";
import { hubUrl } from "@/lib/domain/network/return-to";
import { serverUrl } from "@/lib/domain/providers/endpoints";
import { FoyerError, isFoyerError } from "@/lib/platform/http/errors";
import { singleLine } from "@/lib/platform/http/input";
import { callProvider } from "@/lib/platform/http/outside-call";
import { EVENT_TYPES } from "./security-events";

const API = "https://risc.googleapis.com/v1beta";
const PUSH = "https://schemas.openid.net/secevent/risc/delivery-method/push";

export interface EventStream {
  status: string;
  url: string;
  events: string[];
}

export const eventsUrl = (): string => hubUrl("/auth/google/events");

const ADVICE: [RegExp, string][] = [
  [/HTTPS URL/i, "FOYER_ORIGIN must begin with https."],
  [
    /project's domains/i,
    "Add the hub's domain to the authorised domains, under Google Auth Platform, Branding.",
  ],
  [
    /spec-compliant/i,
    "Firebase runs this project's Google sign-in and holds its stream. Turn that off, and try again in an hour.",
  ],
  [/has not been used|is disabled/i, "Enable the RISC API in the project, and accept its terms."],
  [
    /needs permission/i,
    "Give the service account the role RISC Configuration Admin (roles/riscconfigs.admin).",
  ],
  [
    /OAuth client|project could not be found|by a service account/i,
    "Use a service account of the project that holds GOOGLE_OAUTH_CLIENT_ID.",
  ],
  [/^401/, "Check that the key has not been deleted, and that this machine's clock is right."],
  [/^(429|5)/, "Try again later."],
];

/** Google's own words, and what to do about them. */
export function explainRefusal(status: number, body: string): string {
  const message = singleLine(
    /"message"\s*:\s*"((?:[^"\\]|\\.)*)"/.exec(body)?.[1]?.replaceAll("\\u0027", "'"),
    400,
  );
  const said = message ? `${status}: "${message}"` : `${status}.`;
  return `Google answered ${said} ${ADVICE.find(([pattern]) => pattern.test(said))?.[1] ?? ""}`.trim();
}

async function call<Value>(
  bearer: string,
  path: string,
  answer: z.ZodType<Value>,
  json?: object,
): Promise<Value> {
  const { value } = await callProvider({
    url: serverUrl(`${API}/${path}`),
    bearer,
    json,
    answer,
    failure: "PROVIDER_UNAVAILABLE",
    refusal: (status, body) =>
      new FoyerError(status === 404 ? "NOT_FOUND" : "EVENT_STREAM_FAILED", {
        reason: explainRefusal(status, body),
      }),
  });
  return value;
}

const configuration = z.object({
  delivery: z.object({ url: z.string().default("") }).prefault({}),
  events_requested: z.array(z.string()).default([]),
});

/** Nothing, if the project has never registered one. */
export async function readStream(bearer: string): Promise<EventStream | undefined> {
  const found = await call(bearer, "stream", configuration).catch((error: unknown) => {
    if (isFoyerError(error) && error.code === "NOT_FOUND") return undefined;
    throw error;
  });
  if (!found) return undefined;
  const { status } = await call(bearer, "stream/status", z.object({ status: z.string() }));
  return { status, url: found.delivery.url, events: found.events_requested };
}

export async function pointStreamAtHub(bearer: string): Promise<void> {
  await call(bearer, "stream:update", z.unknown(), {
    delivery: { delivery_method: PUSH, url: eventsUrl() },
    events_requested: Object.values(EVENT_TYPES),
  });
}

export async function setStreamStatus(bearer: string, status: "enabled" | "disabled"): Promise<void> {
  await call(bearer, "stream/status:update", z.unknown(), { status });
}

export async function requestTestEvent(bearer: string, state: string): Promise<void> {
  await call(bearer, "stream:verify", z.unknown(), { state });
}
