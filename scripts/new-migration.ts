// Writes the migration that takes the existing ones to prisma/schema.prisma: npm run migration -- NAME
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import pg from "pg";
import { startEmbeddedPostgres } from "@/lib/platform/db/embedded";
import { migrate } from "@/lib/platform/db/migrate";
import { diffAgainstSchema } from "./schema-diff";

const name = process.argv[2];
if (!name || !/^\w+$/.test(name)) throw new Error("Name the migration: npm run migration -- add_passkeys");

const scratch = mkdtempSync(path.join(tmpdir(), "foyer-migration-"));
const postgres = await startEmbeddedPostgres(scratch);
try {
  const client = new pg.Client(postgres.url);
  await client.connect();
  await migrate(client).finally(() => client.end());
  const sql = await diffAgainstSchema(postgres.url);
  if (sql) {
    const folder = `prisma/migrations/${new Date().toISOString().replace(/\D/g, "").slice(0, 14)}_${name}`;
    mkdirSync(folder);
    writeFileSync(`${folder}/migration.sql`, `${sql}\n`);
    console.log(`Wrote ${folder}`);
  } else console.log("The migrations already match the schema.");
} finally {
  await postgres.release();
  rmSync(scratch, { recursive: true });
}
