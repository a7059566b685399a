import { alternate, cycle, latenciesAtRate, median, percentile, throughput } from "@/bench/load";
import { passwordProbe, sendEachOnce } from "@/bench/probes";
import { figure, type Bench, type Result } from "@/bench/result";

const CHECKS_PER_SECOND = 1000;

/** The flood keeps 32 password sign-ins waiting at all times, so the hub hashes as fast as it will. */
export async function benchFlood(bench: Bench): Promise<Result[]> {
  const [hub, { session }] = [await bench.hub(), await bench.probes()];
  const seconds = 2 * bench.sizes.roundSeconds;
  const [nextCheck, nextSignIn] = [cycle(session), cycle(bench.people.map(passwordProbe))];
  await sendEachOnce(hub.port, session);

  const p99 = async (): Promise<number> =>
    percentile(await latenciesAtRate(hub.port, nextCheck, CHECKS_PER_SECOND, seconds), 0.99);
  const second = await bench.rig.startHub(hub.databaseUrl);
  const signInRates = { flooded: [] as number[], beside: [] as number[] };
  const during = (port: number, rates: number[]) => async (): Promise<number> => {
    const [latency, rate] = await Promise.all([p99(), throughput(port, nextSignIn, seconds)]);
    rates.push(rate);
    return latency;
  };
  const latencies = await alternate(bench.sizes.rounds, {
    quiet: p99,
    flooded: during(hub.port, signInRates.flooded),
    // What sharing the machine costs, with no event loop and no heap in common.
    beside: during(second.port, signInRates.beside),
  });
  await second.stop();

  const againstQuiet = (name: keyof typeof signInRates): Omit<Result, "work"> => ({
    measured: `${figure(latencies[name])} ms against ${figure(latencies.quiet)} ms, with ${figure(median(signInRates[name]))} sign-ins/s`,
    value: latencies[name] / latencies.quiet,
    unit: "×",
  });
  return [
    {
      work: `p99 of ${figure(CHECKS_PER_SECOND)} warm checks a second in a password flood, against quiet`,
      ...againstQuiet("flooded"),
      atMost: 3,
    },
    { work: "The same when the flood goes to a second hub on this machine", ...againstQuiet("beside") },
  ];
}
