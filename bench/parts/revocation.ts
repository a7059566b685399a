import { httpRequest, type Probe } from "@/bench/connection";
import { median, percentile, withConnections } from "@/bench/load";
import { checkProbes } from "@/bench/probes";
import { figure, type Bench, type Result } from "@/bench/result";
import { HUB_HOST, HUB_ORIGIN, type Hub } from "@/bench/rig";
import { emailOf, networkCookieOf } from "@/bench/seed";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { deactivateUser } from "@/lib/flows/admin/users";
import { connect, disconnect } from "@/lib/platform/db/client";

const CHANGES = 500;
const GIVE_UP_MS = 5000;

/** From the start of each change until the hub, which had that person's session cached, refuses it. */
function delaysAt(
  hub: Hub,
  people: number[],
  probes: Probe[],
  change: (person: number) => Promise<unknown>,
): Promise<number[]> {
  return withConnections(hub.port, 1, async ([watcher]) => {
    const delays: number[] = [];
    for (const person of people) {
      const probe = probes[person] as Probe;
      await watcher?.ask(probe);
      const startedAt = performance.now();
      const changed = change(person);
      while (!(await watcher?.exchange(probe.request))?.startsWith("HTTP/1.1 401")) {
        if (performance.now() - startedAt > GIVE_UP_MS) throw new Error("A session outlived its end.");
      }
      delays.push(performance.now() - startedAt);
      await changed;
    }
    return delays;
  });
}

function asResult(work: string, delays: number[]): Result {
  const measured = `${delays.length} times, median ${figure(median(delays))} ms`;
  return { work, measured, value: percentile(delays, 0.99), unit: "ms", atMost: 100 };
}

export async function benchRevocation({ rig }: Bench): Promise<Result[]> {
  const people = Array.from({ length: 2 * CHANGES }, (_, person) => person);
  const first = await rig.startSeededHub(people.length);
  const second = await rig.startHub(first.databaseUrl);
  const { session } = await checkProbes(people);
  const cookies = await Promise.all(people.map(networkCookieOf));

  const signOuts = await withConnections(first.port, 1, ([signer]) =>
    delaysAt(second, people.slice(0, CHANGES), session, async (person) => {
      const headers = { origin: HUB_ORIGIN, cookie: cookies[person] ?? "" };
      const request = httpRequest("/api/auth/logout", { host: HUB_HOST, headers, json: {} });
      await signer?.ask({ request, expected: "", status: 204 });
    }),
  );
  // What `foyer users deactivate` does once it has started.
  connect(first.databaseUrl, 1);
  const deactivations = await delaysAt(second, people.slice(CHANGES), session, (person) =>
    deactivateUser(COMMAND_LINE, emailOf(person)),
  ).finally(disconnect);

  await Promise.all([first.stop(), second.stop()]);
  return [
    asResult("p99 from sending a sign-out until another instance refuses the session", signOuts),
    asResult(
      "p99 from the start of the CLI's deactivation until an instance refuses the session",
      deactivations,
    ),
  ];
}
