import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { googleAudiences } from "@/lib/domain/providers/google/client";
import {
  eventsUrl,
  pointStreamAtHub,
  readStream,
  requestTestEvent,
  setStreamStatus,
  type EventStream,
} from "@/lib/domain/providers/google/event-stream";
import { managementToken } from "@/lib/domain/providers/google/service-account";
import { codeOf } from "@/lib/platform/config/finding";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { fromNow, SECOND_MS } from "@/lib/platform/process/time";
import { parseOptions } from "./arguments";
import type { Outcome } from "./hub-command";
import { table } from "./output";

const POLL_MS = 250;
const UNREGISTERED = "The project has no stream. Run foyer google-events register.";
const testOptions = z.object({ wait: z.coerce.number().min(1).max(600) });

interface Options {
  keyFile: string;
}

const failure = (reason: string): FoyerError => new FoyerError("EVENT_STREAM_FAILED", { reason });

const leadsElsewhere = ({ url }: EventStream): string =>
  `The project's one stream leads to ${url || "another service"}, not to this hub. foyer google-events register --replace takes it over.`;

async function authorise({ keyFile }: Options): Promise<string> {
  const text = await readFile(keyFile, "utf8").catch((error: unknown) => {
    throw new FoyerError("INVALID_REQUEST", { reason: `The key file cannot be read (${codeOf(error)}).` });
  });
  return managementToken(text);
}

async function requireOwnStream(bearer: string): Promise<EventStream> {
  const stream = await readStream(bearer);
  if (!stream) throw failure(UNREGISTERED);
  if (stream.url !== eventsUrl()) throw failure(leadsElsewhere(stream));
  return stream;
}

async function describeStream(bearer: string): Promise<Outcome> {
  const stream = await readStream(bearer);
  if (!stream) return { value: { status: "unregistered", url: null, events: [] }, text: UNREGISTERED };
  const rows = table([
    ["Status", stream.status],
    ["Address", stream.url],
    ["Events", stream.events.map((type) => type.split("/").at(-1)).join(", ")],
  ]);
  return { value: stream, text: stream.url === eventsUrl() ? rows : `${rows}\n${leadsElsewhere(stream)}` };
}

export async function register(options: Options & { replace?: boolean }): Promise<Outcome> {
  // Without a client ID, the hub would refuse every event.
  googleAudiences("app");
  const bearer = await authorise(options);
  const before = await readStream(bearer);
  if (before?.url && before.url !== eventsUrl() && !options.replace) throw failure(leadsElsewhere(before));
  await pointStreamAtHub(bearer);
  await setStreamStatus(bearer, "enabled");
  const { value, text } = await describeStream(bearer);
  return { value, text: `${text}\nWith the hub running, try it: foyer google-events test.` };
}

export async function show(options: Options): Promise<Outcome> {
  return describeStream(await authorise(options));
}

export async function disable(options: Options): Promise<Outcome> {
  const bearer = await authorise(options);
  await requireOwnStream(bearer);
  await setStreamStatus(bearer, "disabled");
  return describeStream(bearer);
}

export async function test(options: Options): Promise<Outcome> {
  const { wait } = parseOptions(testOptions, options);
  const bearer = await authorise(options);
  const { status, url } = await requireOwnStream(bearer);
  if (status !== "enabled") throw failure("It is switched off. Run foyer google-events register.");

  const state = randomToken();
  await requestTestEvent(bearer, state);
  const where = { type: "provider-stream-tested", detail: { path: ["state"], equals: state } };
  for (const deadline = fromNow(wait * SECOND_MS); new Date() < deadline; await sleep(POLL_MS)) {
    const arrival = await db().auditEvent.findFirst({ where });
    if (arrival)
      return { value: { url, state, receivedAt: arrival.at }, text: `Google's test event reached ${url}.` };
  }
  throw failure(
    `No test event arrived within ${wait} s. Check that the hub runs, that Google can reach ${url}, and that the key is of the project that holds GOOGLE_OAUTH_CLIENT_ID. The hub's log says why it refused an event.`,
  );
}
