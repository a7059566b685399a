import { pool } from "@/lib/platform/db/client";
import { shared } from "@/lib/platform/process/shared";

export type CountKind = "sign-in" | "failure";

interface Tally {
  kind: CountKind;
  key: string;
  /** Since this process started. */
  total: number;
  unwritten: number;
}

const tallies = shared("daily-counts", () => new Map<string, Tally>());

/** Counted in memory, so that a refused request still writes nothing and a flood of them costs nothing. */
export function count(kind: CountKind, key: string): void {
  const name = `${kind} ${key}`;
  const tally = tallies().get(name) ?? { kind, key, total: 0, unwritten: 0 };
  tally.total++;
  tally.unwritten++;
  tallies().set(name, tally);
}

export function totalsSinceStart(kind: CountKind): { key: string; total: number }[] {
  return [...tallies().values()].filter((tally) => tally.kind === kind);
}

export async function writeCounts(): Promise<void> {
  const day = new Date().toISOString().slice(0, 10);
  for (const tally of tallies().values()) {
    const { kind, key, unwritten } = tally;
    if (unwritten === 0) continue;
    tally.unwritten = 0;
    try {
      await pool().query(
        `INSERT INTO "DailyCount" VALUES ($1, $2, $3, $4)
         ON CONFLICT (day, kind, key) DO UPDATE SET count = "DailyCount".count + excluded.count`,
        [day, kind, key, unwritten],
      );
    } catch (error) {
      tally.unwritten += unwritten;
      throw error;
    }
  }
}
