import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "@/test/sql";
import { httpRequest, type Probe } from "./connection";
import { eachOnce, throughput } from "./load";
import { HUB_HOST, type Hub, type Rig } from "./rig";
import { emailOf, networkCookieOf, PASSWORD, SITE_HOST } from "./seed";

export interface CheckProbes {
  session: Probe[];
  verify: Probe[];
}

export async function checkProbes(people: number[]): Promise<CheckProbes> {
  const probes: CheckProbes = { session: [], verify: [] };
  for (const person of people) {
    const [cookie, expected] = [await networkCookieOf(person), emailOf(person)];
    const proxied = { cookie, "x-forwarded-host": SITE_HOST, "x-forwarded-uri": "/compose?draft=42" };
    probes.session.push({
      request: httpRequest(`/api/session?site=${SITE_HOST}`, { host: HUB_HOST, headers: { cookie } }),
      expected,
    });
    probes.verify.push({
      request: httpRequest("/api/verify", { host: HUB_HOST, headers: proxied }),
      expected,
    });
  }
  return probes;
}

export async function googleProbes(rig: Rig, people: number[]): Promise<(Probe & { token: string })[]> {
  const probes = [];
  for (const person of people) {
    const token = await rig.googleToken(person);
    const request = httpRequest("/api/auth/google/signin", { host: HUB_HOST, json: { googleToken: token } });
    probes.push({ request, expected: emailOf(person), token });
  }
  return probes;
}

export function passwordProbe(person: number): Probe {
  const login = emailOf(person);
  return {
    request: httpRequest("/api/auth/password/signin", {
      host: HUB_HOST,
      json: { login, password: PASSWORD },
    }),
    expected: login,
  };
}

const NO_TIME_LIMIT = 600;

export function sendEachOnce(port: number, probes: Probe[]): Promise<number> {
  return throughput(port, eachOnce(probes), NO_TIME_LIMIT);
}

/** Empties the hub's cache through the notice that a restore sends, so that each session is new to it. */
export async function firstSight(hub: Hub, probes: Probe[]): Promise<number> {
  await sql(hub.databaseUrl, "NOTIFY foyer, 'reset'");
  await sleep(200);
  return sendEachOnce(hub.port, probes);
}
