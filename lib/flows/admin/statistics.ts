import { writeCounts } from "@/lib/domain/audit/counts";
import { db } from "@/lib/platform/db/client";
import { DAY_MS, fromNow } from "@/lib/platform/process/time";

export const STATISTICS_DAYS = 30;
// Above this, counting takes longer than a page should, and PostgreSQL's own estimate is used.
const EXACT_COUNT_LIMIT = 50_000;

export interface DayOfSignIns {
  /** In UTC, as 2026-12-31. */
  day: string;
  byMethod: Record<string, number>;
}

export interface Statistics {
  users: { count: number; isEstimate: boolean };
  conflicts: number;
  failedMail: number;
  days: DayOfSignIns[];
  failures: { code: string; count: number }[];
}

const dayOf = (moment: Date): string => moment.toISOString().slice(0, 10);

async function countUsers(): Promise<Statistics["users"]> {
  const [table] = await db().$queryRaw<
    { estimate: number }[]
  >`SELECT reltuples AS estimate FROM pg_class WHERE oid = '"User"'::regclass`;
  const estimate = Math.round(table?.estimate ?? 0);
  return estimate > EXACT_COUNT_LIMIT
    ? { count: estimate, isEstimate: true }
    : { count: await db().user.count(), isEstimate: false };
}

export async function loadStatistics(): Promise<Statistics> {
  await writeCounts();
  const days = Array.from({ length: STATISTICS_DAYS }, (_, index) =>
    dayOf(fromNow((index + 1 - STATISTICS_DAYS) * DAY_MS)),
  );
  const counts = await db().dailyCount.findMany({ where: { day: { gte: new Date(days[0] ?? 0) } } });

  const failures = new Map<string, number>();
  for (const { kind, key, count } of counts)
    if (kind === "failure") failures.set(key, (failures.get(key) ?? 0) + count);
  return {
    users: await countUsers(),
    conflicts: (await db().emailConflict.count()) + (await db().addressContest.count()),
    failedMail: await db().mail.count({ where: { lastError: { not: null } } }),
    days: days.map((day) => {
      const signIns = counts.filter((row) => row.kind === "sign-in" && dayOf(row.day) === day);
      return { day, byMethod: Object.fromEntries(signIns.map(({ key, count }) => [key, count])) };
    }),
    failures: Array.from(failures, ([code, count]) => ({ code, count })).sort((a, b) => b.count - a.count),
  };
}
