import { httpRequest } from "@/bench/connection";
import { median, percentile, withConnections } from "@/bench/load";
import { checkProbes } from "@/bench/probes";
import { figure, type Bench, type Result } from "@/bench/result";
import { HUB_HOST, HUB_ORIGIN } from "@/bench/rig";
import { networkCookieOf } from "@/bench/seed";

const SIGN_OUTS = 500;
const GIVE_UP_MS = 5000;

/** From sending a sign-out to one instance until another, which had the session cached, refuses it. */
export async function benchRevocation({ rig }: Bench): Promise<Result[]> {
  const first = await rig.startSeededHub(SIGN_OUTS);
  const second = await rig.startHub(first.databaseUrl);
  const people = Array.from({ length: SIGN_OUTS }, (_, person) => person);
  const { session } = await checkProbes(people);

  const delays = await withConnections(first.port, 1, ([signer]) =>
    withConnections(second.port, 1, async ([watcher]) => {
      const all: number[] = [];
      for (const [person, probe] of session.entries()) {
        await watcher?.ask(probe);
        const headers = { origin: HUB_ORIGIN, cookie: await networkCookieOf(person) };
        const sentAt = performance.now();
        const signedOut = signer?.ask({
          request: httpRequest("/api/auth/logout", { host: HUB_HOST, headers, json: {} }),
          expected: "",
          status: 204,
        });
        while (!(await watcher?.exchange(probe.request))?.startsWith("HTTP/1.1 401")) {
          if (performance.now() - sentAt > GIVE_UP_MS) throw new Error("A session outlived its sign-out.");
        }
        all.push(performance.now() - sentAt);
        await signedOut;
      }
      return all;
    }),
  );
  await Promise.all([first.stop(), second.stop()]);
  return [
    {
      work: "p99 from sending a sign-out until another instance refuses the session",
      measured: `${SIGN_OUTS} sign-outs, median ${figure(median(delays))} ms`,
      value: percentile(delays, 0.99),
      unit: "ms",
      atMost: 100,
    },
  ];
}
