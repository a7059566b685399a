import { httpRequest, type Probe } from "@/bench/connection";
import { alternate, cycle, throughput, withConnections } from "@/bench/load";
import { firstSight, sendEachOnce } from "@/bench/probes";
import { figure, type Bench, type Result } from "@/bench/result";
import { emailOf } from "@/bench/seed";

const ROUTES = ["session", "verify"] as const;

export async function benchChecks(bench: Bench): Promise<Result[]> {
  const { rig, sizes, people } = bench;
  const [hub, rival, probes] = [await bench.hub(), await bench.rival(), await bench.probes()];
  const steady = (port: number, all: Probe[]): (() => Promise<number>) => {
    const next = cycle(all);
    return () => throughput(port, next, sizes.roundSeconds);
  };
  const warm = (all: Probe[]) => async (): Promise<number> => {
    await sendEachOnce(hub.port, all);
    return steady(hub.port, all)();
  };

  async function bare([sample, ...rest]: Probe[]): Promise<() => Promise<number>> {
    if (!sample) throw new Error("There are no sessions.");
    const ANSWER = await withConnections(
      hub.port,
      1,
      ([connection]) => connection?.ask(sample) ?? Promise.resolve(""),
    );
    const { port } = await rig.serve(["--import", "tsx", "bench/bare-server.ts"], { ANSWER }, process.cwd());
    return steady(
      port,
      rest.map(({ request }) => ({ request, expected: sample.expected })),
    );
  }

  function betterAuth(mode: "database" | "cached"): () => Promise<number> {
    const all = people.map((person) => ({
      request: httpRequest("/api/auth/get-session", {
        host: "localhost",
        headers: { cookie: rival.cookies[person]?.[mode] ?? "" },
      }),
      expected: emailOf(person),
    }));
    return steady(rival[mode].port, all);
  }

  const rates = await alternate(sizes.rounds, {
    sessionFirst: () => firstSight(hub, probes.session),
    session: warm(probes.session),
    sessionBare: await bare(probes.session),
    database: betterAuth("database"),
    verifyFirst: () => firstSight(hub, probes.verify),
    verify: warm(probes.verify),
    verifyBare: await bare(probes.verify),
    cached: betterAuth("cached"),
  });

  const against = (ours: number, theirs: number): string => `${figure(ours)}/s against ${figure(theirs)}/s`;
  const faster = rates.cached > rates.database ? "cookie cache" : "database";
  const fasterRate = Math.max(rates.cached, rates.database);
  return ROUTES.flatMap((route): Result[] => {
    const [hot, ceiling, first] = [rates[route], rates[`${route}Bare`], rates[`${route}First`]];
    return [
      {
        work: `/api/${route}, warm, against Better Auth (${faster})`,
        measured: against(hot, fasterRate),
        value: hot / fasterRate,
        unit: "×",
        atLeast: 50,
      },
      {
        work: `/api/${route}, warm, against bare node:http`,
        measured: against(hot, ceiling),
        value: (100 * hot) / ceiling,
        unit: "%",
        atLeast: 60,
      },
      {
        work: `/api/${route}, first sight, against Better Auth (database)`,
        measured: against(first, rates.database),
        value: first / rates.database,
        unit: "×",
        atLeast: 3,
      },
    ];
  });
}
