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
  const signInRates: number[] = [];
  const { quiet, flooded } = await alternate(bench.sizes.rounds, {
    quiet: p99,
    async flooded() {
      const [latency, rate] = await Promise.all([p99(), throughput(hub.port, nextSignIn, seconds)]);
      signInRates.push(rate);
      return latency;
    },
  });
  return [
    {
      work: `p99 of ${figure(CHECKS_PER_SECOND)} warm checks a second in a password flood, against quiet`,
      measured: `${figure(flooded)} ms against ${figure(quiet)} ms, with ${figure(median(signInRates))} sign-ins/s`,
      value: flooded / quiet,
      unit: "×",
      atMost: 3,
    },
  ];
}
