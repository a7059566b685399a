import { basename } from "node:path";
import type pg from "pg";
import type { Actor } from "@/lib/domain/access/authority";
import { ownConnection } from "@/lib/platform/db/client";
import { isDeadlock, isUniqueViolation } from "@/lib/platform/db/failures";
import type { Site } from "@/lib/domain/network/directory";
import type { DateOrder } from "./dates";
import { openUserFile, type UserFile } from "./file";
import { planBatch, type Plan } from "./plan";
import { unreadable } from "./problems";
import { roleChooser } from "./roles";
import {
  BATCH_ROWS,
  DROP_STAGED,
  markRows,
  readReported,
  stageRows,
  type ReportedRow,
  type Staged,
} from "./staging";
import { subjectSources } from "./subjects";
import { newId, recordRun, writeBatch } from "./write";

export interface ImportOptions {
  site?: Site;
  /** Of the form THEIRS=OURS. */
  roleRenames?: string[];
  isVerified?: boolean;
  isDryRun?: boolean;
  encoding?: string;
  dateOrder?: DateOrder;
  onProgress?: (phase: "reading" | "importing", fraction: number) => void;
}

interface Counts {
  created: number;
  /** Rows whose user was there already, and that were not skipped. */
  unchanged: number;
  /** Existing users who were made members of the site. */
  joined: number;
  /** Existing users whose role waits until their address is proved. */
  waiting: number;
}

export interface ImportSummary extends Counts {
  dryRun: boolean;
  /** `created`, `unchanged` and `skipped` add up to this. */
  rows: number;
  skipped: number;
  ignoredColumns: string[];
  notes: string[];
}

/** The rows come a page at a time, and can be read only until this returns. */
export type Reporter<Result> = (
  summary: ImportSummary,
  skipped: AsyncIterable<ReportedRow[]>,
  roleOnly: AsyncIterable<ReportedRow[]>,
) => Promise<Result>;

const addPlan = ({ created, unchanged, joined, waiting }: Counts, plan: Plan): Counts => ({
  created: created + plan.newRows.length,
  unchanged: unchanged + plan.unchanged,
  joined: joined + plan.joining.length,
  waiting: waiting + plan.remarks.filter(({ code }) => code === "role_waits").length,
});

// Each transaction begins in the message that ends the last. A pooler in transaction mode then never finds the
// connection idle, and leaves it on the server session that has the temporary table.
const BEGIN = "BEGIN; SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0";
// The statistics of the growing tables are out of date, and a plan made from them reads every user for each batch.
const USE_INDEXES =
  "SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SET LOCAL enable_seqscan = off; SET LOCAL jit = off";

/** As `transaction` does, this tries again when someone signs up with one of the addresses at that very moment. */
async function inTransaction<Result>(
  client: pg.Client,
  locks: string[],
  work: () => Promise<Result>,
): Promise<Result> {
  for (let triesLeft = 5; ; triesLeft--) {
    try {
      await client.query(USE_INDEXES);
      for (const name of locks)
        await client.query("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))", [name]);
      const result = await work();
      await client.query(`COMMIT; ${BEGIN}`);
      return result;
    } catch (error) {
      if (triesLeft === 0 || !(isUniqueViolation(error) || isDeadlock(error))) throw error;
      await client.query(`ROLLBACK; ${BEGIN}`);
    }
  }
}

async function importStaged(
  client: pg.Client,
  { count, dateOrder, sources }: Staged,
  { site, isVerified = false, isDryRun, onProgress }: ImportOptions,
  origin: Actor & { file: string },
): Promise<Counts> {
  // Imports take turns with each other, and with changes to the site's roles.
  const locks = isDryRun ? [] : ["import", ...(site ? [`site ${site.id}`] : [])];
  const [eventId, siteId] = [newId(), site?.id];
  let counts: Counts = { created: 0, unchanged: 0, joined: 0, waiting: 0 };

  for (let after = 0; after < count; after += BATCH_ROWS) {
    counts = await inTransaction(client, locks, async () => {
      const plan = await planBatch(client, after, after + BATCH_ROWS, sources, siteId);
      await markRows(client, plan.remarks);
      const sum = addPlan(counts, plan);
      if (isDryRun || plan.newRows.length + plan.joining.length + plan.waiting.length === 0) return sum;

      await writeBatch(client, plan, { siteId, isVerified, dateOrder, sources });
      const { created, joined, waiting } = sum;
      const detail = {
        file: origin.file,
        created,
        joined,
        waiting,
        verified: isVerified,
        ...(site && { site: site.slug }),
      };
      await recordRun(client, eventId, { type: "users-imported", actor: origin.actor, siteId, detail });
      return sum;
    });
    onProgress?.("importing", Math.min(1, (after + BATCH_ROWS) / count));
  }
  return counts;
}

function notesOn({ encoding, fields }: UserFile, site: Site | undefined): string[] {
  return [
    encoding.note,
    !fields.has("hash") && "The file has no password hashes. With wp user list, add user_pass to --fields.",
    fields.has("roles") && !site && "Roles were left out, because there is no --site.",
  ].filter((note) => typeof note === "string");
}

/** Never changes an existing account, and commits batch by batch, so a run can be repeated or interrupted. */
export async function importUsers<Result>(
  by: Actor,
  path: string,
  options: ImportOptions,
  report: Reporter<Result>,
): Promise<Result> {
  const { site, roleRenames = [], dateOrder, isDryRun: dryRun = false, onProgress } = options;
  const chooseRole = roleChooser(site, roleRenames);
  const file = await openUserFile(path, options.encoding, (fraction) => onProgress?.("reading", fraction));

  // Its own connection: the temporary table lives on it, and the pool's time limit is meant for requests.
  const client = await ownConnection();
  try {
    await client.query(BEGIN);
    const staged = await stageRows(client, file, { chooseRole, dateOrder, sources: subjectSources() });
    await client.query(`COMMIT; ${BEGIN}`);
    const rows = staged.count;
    if (rows === 0) throw unreadable("The file has no users.");
    if (!file.fields.has("email"))
      throw unreadable(
        "No entry has a field such as email or user_email. The file must be one array of users.",
      );

    const counts = await importStaged(client, staged, options, { ...by, file: basename(path) });
    const skipped = rows - counts.created - counts.unchanged;
    const remarks = { ignoredColumns: [...file.ignoredColumns], notes: notesOn(file, site) };
    return await report(
      { dryRun, rows, ...counts, skipped, ...remarks },
      readReported(client, "skipped"),
      readReported(client, "role-only"),
    );
  } finally {
    await client.query(`ROLLBACK; ${DROP_STAGED}`).catch(() => undefined);
    await client.end();
  }
}
