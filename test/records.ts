import { symbols } from "pino";
import { expect, onTestFinished, vi } from "vitest";
import { db, pool } from "@/lib/platform/db/client";
import { log } from "@/lib/platform/process/log";
import type { Simulated } from "./simulated";

/** Every row of every table as text: what a stolen backup would hold. */
export async function dumpDatabase(): Promise<string> {
  const { rows } = await pool().query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
  const tables = await Promise.all(
    rows.map(({ tablename }) => pool().query(`SELECT to_jsonb(t) AS row FROM "${tablename}" t`)),
  );
  return JSON.stringify(tables.map((table) => table.rows));
}

export const accountRowCounts = () =>
  Promise.all([db().user.count(), db().identity.count(), db().session.count(), db().auditEvent.count()]);

export const userWithIdentities = (email: string) =>
  db().user.findUniqueOrThrow({
    where: { email },
    include: { identities: { orderBy: { createdAt: "asc" } } },
  });

/** The sorted subjects of an address's mail once none is queued, so that a test can say what was not sent. */
export async function subjectsSentTo(simulated: Simulated, recipient: string) {
  await expect.poll(() => db().mail.count({ where: { recipient } })).toBe(0);
  return (await simulated.mail(recipient)).map(({ subject }) => subject).sort();
}

/** Collects the log, at its most talkative, until the end of the test. */
export function captureLog(): string[] {
  const lines: string[] = [];
  const { level } = log();
  const stream = Reflect.get(log(), symbols.streamSym) as { write(line: string): unknown };
  const write = vi.spyOn(stream, "write").mockImplementation((line) => lines.push(line));
  log().level = "debug";
  onTestFinished(() => {
    log().level = level;
    write.mockRestore();
  });
  return lines;
}
