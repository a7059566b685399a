import pg from "pg";
import { seal } from "@/lib/platform/crypto/seal";
import { readMigrations, refuseNewerDatabase } from "@/lib/platform/db/migrate";
import { StartupError } from "@/lib/platform/process/startup-error";
import manifest from "@/package.json";
import { listTables, migrationsIn, namesMadeBy, setUpTransaction, type Table } from "./catalog";
import { FORMAT, FORMAT_VERSION, writeBackupFile, type Batch, type Content, type Header } from "./file";

// Bounds memory: the largest rows are pictures of 64 KiB.
const BATCH_ROWS = 250;

export interface BackupReport {
  tables: number;
  rows: number;
  /** Tables in the same schema that no migration made. */
  leftOut: string[];
}

/** Writes one snapshot of the database. Hubs keep reading and writing meanwhile. */
export async function backUp(
  client: pg.ClientBase,
  file: string,
  {
    known = readMigrations(),
    signal,
  }: { known?: ReturnType<typeof readMigrations>; signal?: AbortSignal } = {},
): Promise<BackupReport> {
  await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  try {
    await setUpTransaction(client);
    const migrations = await migrationsIn(client);
    refuseNewerDatabase(migrations, known);
    if (migrations.length === 0) throw new StartupError("The database holds no hub. Check DATABASE_URL.");

    const ours = namesMadeBy(known);
    const all = await listTables(client);
    const tables = all.filter(({ name }) => ours.has(name));
    // A snapshot alone does not keep a migration from rewriting a table.
    await client.query(
      `LOCK ${tables.map(({ name }) => pg.escapeIdentifier(name)).join()} IN ACCESS SHARE MODE`,
    );

    const header: Header = {
      format: FORMAT,
      formatVersion: FORMAT_VERSION,
      foyerVersion: manifest.version,
      createdAt: new Date().toISOString(),
      migrations,
      secretCheck: await seal("backup", true),
    };
    let rows = 0;
    async function* contents(): AsyncGenerator<Content> {
      for (const table of tables) {
        for await (const batch of readTable(client, table)) {
          rows += batch.rows.length;
          yield batch;
        }
      }
      yield* await readSequences(client);
    }
    await writeBackupFile(file, header, contents(), signal);
    return {
      tables: tables.length,
      rows,
      leftOut: all.map(({ name }) => name).filter((name) => !ours.has(name)),
    };
  } finally {
    await client.query("ROLLBACK").catch(() => undefined);
  }
}

async function* readTable(client: pg.ClientBase, table: Table): AsyncGenerator<Batch> {
  const columns = table.columns.map(({ name }) => name);
  const asText = columns.map((name) => `${pg.escapeIdentifier(name)}::text`).join();
  await client.query(
    `DECLARE backup NO SCROLL CURSOR FOR SELECT ${asText} FROM ${pg.escapeIdentifier(table.name)}`,
  );
  for (;;) {
    const { rows } = await client.query<(string | null)[]>({
      text: `FETCH ${BATCH_ROWS} FROM backup`,
      rowMode: "array",
    });
    if (rows.length === 0) break;
    yield { table: table.name, columns, rows };
  }
  await client.query("CLOSE backup");
}

async function readSequences(client: pg.ClientBase): Promise<Content[]> {
  const { rows } = await client.query<{ sequence: string; value: string }>(
    `SELECT sequencename AS sequence, last_value::text AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL`,
  );
  return rows;
}
