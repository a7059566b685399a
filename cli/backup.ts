import type { Command } from "commander";
import type pg from "pg";
import { backUp } from "@/lib/operations/backup/back-up";
import { inspectBackup, restore } from "@/lib/operations/backup/restore";
import { config, loadConfig } from "@/lib/platform/config/config";
import { hasEmbeddedDatabase, startEmbeddedPostgres } from "@/lib/platform/db/embedded";
import { locateDatabase } from "@/lib/platform/db/locate";
import { createSchema, withClient } from "@/lib/platform/db/open";
import { StartupError } from "@/lib/platform/process/startup-error";
import { report, type ReportOptions } from "./output";
import { commandEnvironment } from "./with-hub";

export function addBackupCommands(program: Command): void {
  program
    .command("backup <file>")
    .description("write a snapshot of the database, while the hub runs or not")
    .option("--json", "print the result as JSON")
    .action(runBackup);

  program
    .command("restore <file>")
    .description("fill an empty database from a backup")
    .option("--force", "replace what the database holds")
    .option("--json", "print the result as JSON")
    .action(runRestore);
}

async function runBackup(file: string, options: ReportOptions): Promise<void> {
  const { DATABASE_URL, FOYER_DATA_DIR } = loadConfig(await commandEnvironment());
  if (!DATABASE_URL && !hasEmbeddedDatabase(FOYER_DATA_DIR)) {
    throw new StartupError(
      `${FOYER_DATA_DIR} holds no database. Run this in the hub's folder, or set FOYER_DATA_DIR.`,
    );
  }
  const interrupted = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interrupted.abort());
  const result = await withUnmigratedDatabase((client) =>
    backUp(client, file, { signal: interrupted.signal }),
  );
  const lines = [
    `Wrote ${result.rows} rows of ${result.tables} tables to ${file}.`,
    "Keep FOYER_SECRET too: it is not in the file, and sessions and two-factor secrets need it.",
    ...result.leftOut.map((table) => `Left out ${table}, which is not one of Foyer's tables.`),
  ];
  report(options, { file, ...result }, lines.join("\n"));
}

async function runRestore(file: string, options: ReportOptions & { force?: boolean }): Promise<void> {
  loadConfig(await commandEnvironment());
  const backup = await inspectBackup(file);
  await withUnmigratedDatabase(async (client, schema) => {
    await createSchema(client, schema);
    await restore(client, backup, options);
  });
  const { rows, createdAt, secretMatches } = backup;
  const laterMigrations = backup.laterMigrations.map(({ name }) => name);
  const lines = [
    `Restored ${rows} rows from the backup of ${createdAt}.`,
    ...laterMigrations.map((name) => `Applied the later migration ${name}.`),
    ...(secretMatches
      ? []
      : [
          "FOYER_SECRET is not the one that this backup was made with. Add that one after it: FOYER_SECRET=NEW,OLD.",
        ]),
  ];
  report(options, { file, rows, createdAt, laterMigrations, secretMatches }, lines.join("\n"));
}

/** A backup made just before an upgrade must hold the database as the older version left it. */
async function withUnmigratedDatabase<Result>(
  work: (client: pg.Client, schema: string) => Promise<Result>,
): Promise<Result> {
  const { DATABASE_URL, DATABASE_DIRECT_URL, FOYER_DATA_DIR } = config();
  if (DATABASE_URL) {
    const database = await locateDatabase(DATABASE_URL, DATABASE_DIRECT_URL);
    for (const { cause, fix } of database.remarks) console.error(`${cause} ${fix}`);
    return withClient(database, work);
  }
  const embedded = await startEmbeddedPostgres(FOYER_DATA_DIR);
  return withClient(embedded.url, work).finally(() => embedded.release());
}
