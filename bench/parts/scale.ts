import { httpRequest } from "@/bench/connection";
import { alternate, cycle, throughput } from "@/bench/load";
import { checkProbes, firstSight, googleProbes } from "@/bench/probes";
import { figure, type Bench, type Result } from "@/bench/result";
import { HUB_HOST, type Hub } from "@/bench/rig";
import { bothCookiesOf, emailOf, spread } from "@/bench/seed";

const WORK = { check: "a first-sight check", signIn: "a Google sign-in", search: "an admin search" };

type Runs = Record<keyof typeof WORK, () => Promise<number>>;

async function populate({ rig, sizes }: Bench, population: number): Promise<{ hub: Hub; runs: Runs }> {
  const hub = await rig.startSeededHub(population);
  const people = spread(sizes.sessions, population);
  const checks = (await checkProbes(people)).session;
  const nextSignIn = cycle(await googleProbes(rig, people.slice(0, 3000)));
  const cookie = await bothCookiesOf(0);
  // By turns: a whole address, a whole name, and a word that every user matches.
  const nextSearch = cycle(
    people.flatMap((person) =>
      [emailOf(person), `Test Person ${person}`, "person"].map((text) => ({
        request: httpRequest(`/admin/users?q=${encodeURIComponent(text)}`, {
          host: HUB_HOST,
          headers: { cookie },
        }),
        expected: `/admin/users/01000000-0000-7000-8000-${String(text === "person" ? 0 : person).padStart(12, "0")}`,
      })),
    ),
  );
  const runs = {
    check: () => firstSight(hub, checks),
    signIn: () => throughput(hub.port, nextSignIn, sizes.roundSeconds),
    search: () => throughput(hub.port, nextSearch, sizes.roundSeconds, 1),
  };
  return { hub, runs };
}

/** A warm check never reaches the database, so the check that is compared is the first sight of a session. */
export async function benchScale(bench: Bench): Promise<Result[]> {
  const { populations, rounds } = bench.sizes;
  const [small, large] = [await populate(bench, populations[0]), await populate(bench, populations[1])];
  const results: Result[] = [];
  for (const name of ["check", "signIn", "search"] as const) {
    const rates = await alternate(rounds, { small: small.runs[name], large: large.runs[name] });
    results.push({
      work: `${figure(populations[1])} users against ${figure(populations[0])}: time of ${WORK[name]}`,
      measured: `${figure(rates.large)}/s against ${figure(rates.small)}/s`,
      value: rates.small / rates.large,
      unit: "×",
      atMost: 1.3,
    });
  }
  await Promise.all([small.hub.stop(), large.hub.stop()]);
  return results;
}
