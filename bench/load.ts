import { setTimeout as sleep } from "node:timers/promises";
import { Connection, type Probe } from "./connection";

export const CONNECTIONS = 32;

export async function withConnections<Result>(
  port: number,
  count: number,
  use: (all: Connection[]) => Promise<Result>,
): Promise<Result> {
  const connections = await Promise.all(Array.from({ length: count }, () => Connection.open(port)));
  try {
    return await use(connections);
  } finally {
    for (const connection of connections) connection.close();
  }
}

export function cycle<Item>(items: Item[]): () => Item {
  let index = 0;
  return () => items[index++ % items.length] as Item;
}

export function eachOnce<Item>(items: Item[]): () => Item | undefined {
  let index = 0;
  return () => items[index++];
}

/** Answers a second, with every connection kept busy until the time or the probes run out. */
export function throughput(
  port: number,
  next: () => Probe | undefined,
  seconds: number,
  connections = CONNECTIONS,
): Promise<number> {
  return withConnections(port, connections, async (all) => {
    const startedAt = performance.now();
    const endsAt = startedAt + seconds * 1000;
    let answered = 0;
    await Promise.all(
      all.map(async (connection) => {
        for (let probe; performance.now() < endsAt && (probe = next()); answered++)
          await connection.ask(probe);
      }),
    );
    return (answered * 1000) / (performance.now() - startedAt);
  });
}

/** Milliseconds for each answer at a fixed rate. Requests go out on time however slowly the earlier ones return. */
export function latenciesAtRate(
  port: number,
  next: () => Probe,
  perSecond: number,
  seconds: number,
): Promise<number[]> {
  return withConnections(port, 256, async (all) => {
    const idle = [...all];
    const due: number[] = [];
    const latencies: number[] = [];
    const working: Promise<void>[] = [];
    async function work(connection: Connection): Promise<void> {
      for (let since; (since = due.shift()) !== undefined; latencies.push(performance.now() - since))
        await connection.ask(next());
      idle.push(connection);
    }

    const startedAt = performance.now();
    for (let sent = 0; sent < perSecond * seconds; await sleep(1)) {
      for (; sent < ((performance.now() - startedAt) * perSecond) / 1000; sent++) {
        due.push(performance.now());
        const connection = idle.pop();
        if (connection) working.push(work(connection));
      }
    }
    await Promise.all(working);
    return latencies;
  });
}

export function percentile(values: number[], share: number): number {
  return (
    values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? NaN
  );
}

export const median = (values: number[]): number => percentile(values, 0.5);

/** Medians, after one round of warm-up. The contestants take turns, round after round, so that a slow spell of the machine hits all of them. */
export async function alternate<Name extends string>(
  rounds: number,
  contestants: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(contestants).map(([name, run]) => ({
    name,
    run,
    results: [] as number[],
  }));
  for (const { run } of entries) await run();
  for (let round = 0; round < rounds; round++) {
    for (const { run, results } of round % 2 === 0 ? entries : entries.toReversed())
      results.push(await run());
  }
  return Object.fromEntries(entries.map(({ name, results }) => [name, median(results)])) as Record<
    Name,
    number
  >;
}
