import { randomBytes } from "node:crypto";
import { httpRequest, type Probe } from "@/bench/connection";
import { cycle, median, throughput } from "@/bench/load";
import { checkProbes, googleProbes, passwordProbe } from "@/bench/probes";
import { figure, type Bench, type Result } from "@/bench/result";
import { HUB_HOST, HUB_ORIGIN, METRICS_TOKEN, type Hub } from "@/bench/rig";
import { spread } from "@/bench/seed";
import { config } from "@/lib/platform/config/config";
import { currentSealPrefix } from "@/lib/platform/crypto/seal";
import { NETWORK_COOKIE } from "@/lib/domain/sessions/cookies";

const SAMPLES = 60;

async function residentMegabytes({ port }: Hub): Promise<number> {
  const metrics = await fetch(`http://127.0.0.1:${port}/metrics`, {
    headers: { authorization: `Bearer ${METRICS_TOKEN}` },
  });
  return Number(/^process_resident_memory_bytes (\d+)/m.exec(await metrics.text())?.[1]) / 1e6;
}

/** Never the same twice. Every other one is shaped like a seal under the right key, and so costs a check. */
function junkCookie(): Probe {
  const text = (bytes: number, encoding: "hex" | "base64url"): string =>
    randomBytes(bytes).toString(encoding);
  const parts = [
    text(32, "hex"),
    text(16, "base64url"),
    text(64, "base64url"),
    "",
    text(32, "hex"),
    text(32, "base64url"),
  ];
  const value =
    Math.random() < 0.5
      ? text(1500, "base64url")
      : `${currentSealPrefix("network-cookie")}${parts.join("*")}~2`;
  return {
    request: httpRequest("/api/session", {
      host: HUB_HOST,
      headers: { cookie: `${NETWORK_COOKIE}=${value}` },
    }),
    expected: "UNAUTHENTICATED",
    status: 401,
  };
}

/** More sessions than the cache holds, junk cookies, sign-ins of both kinds, nonces and pages, all at once. */
export async function benchMemory({ rig, sizes }: Bench): Promise<Result[]> {
  const population = Math.min(4 * sizes.sessions, config().FOYER_SESSION_CACHE_SIZE + 10_000);
  const hub = await rig.startSeededHub(population);
  const people = spread(population, population);
  const { session, verify } = await checkProbes(people);
  const atRandom = (probes: Probe[]) => (): Probe | undefined =>
    probes[Math.floor(Math.random() * probes.length)];
  const streams: [next: () => Probe | undefined, connections: number][] = [
    [atRandom(session), 12],
    [atRandom(verify), 8],
    [junkCookie, 6],
    [cycle(await googleProbes(rig, people.slice(0, 1000))), 2],
    [cycle(people.map(passwordProbe)), 1],
    [
      cycle([
        {
          request: httpRequest("/api/auth/nonce", {
            host: HUB_HOST,
            headers: { origin: HUB_ORIGIN },
            json: {},
          }),
          expected: "nonce",
        },
      ]),
      1,
    ],
    [cycle([{ request: httpRequest("/login", { host: HUB_HOST }), expected: "Sign in" }]), 1],
  ];

  const samples: number[] = [];
  const seconds = sizes.soakSeconds / SAMPLES;
  let requests = 0;
  while (samples.length < SAMPLES) {
    const rates = await Promise.all(
      streams.map(([next, connections]) => throughput(hub.port, next, seconds, connections)),
    );
    requests += rates.reduce((sum, rate) => sum + rate * seconds, 0);
    samples.push(await residentMegabytes(hub));
  }
  await hub.stop();

  const fifth = (index: number): number =>
    median(samples.slice((index * SAMPLES) / 5, ((index + 1) * SAMPLES) / 5));
  return [
    {
      work: `Highest resident memory in ${figure(sizes.soakSeconds / 60)} minutes of mixed load`,
      measured: `${figure(requests)} requests`,
      value: Math.max(...samples),
      unit: "MB",
      atMost: 400,
    },
    {
      work: "Resident memory in the last fifth of that time, against the second",
      measured: `by fifths: ${[0, 1, 2, 3, 4].map((index) => figure(fifth(index))).join(", ")} MB`,
      value: fifth(4) / fifth(1),
      unit: "×",
      atMost: 1.1,
    },
  ];
}
