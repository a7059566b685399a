import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import pg from "pg";
import type { TestProject } from "vitest/node";
import { startEmbeddedPostgres } from "@/lib/platform/db/embedded";

declare module "vitest" {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

/** One real server for the whole run. Each test file makes its own database in it. */
export default async function setUp(project: TestProject) {
  const folder = mkdtempSync(path.join(tmpdir(), "foyer-test-"));
  const postgres = await startEmbeddedPostgres(folder);
  const client = new pg.Client(postgres.url);
  await client.connect();
  await client.query("ALTER SYSTEM SET fsync = off");
  await client.query("SELECT pg_reload_conf()");
  await client.end();
  project.provide("postgresUrl", postgres.url);
  return async () => {
    await postgres.release();
    rmSync(folder, { recursive: true, force: true });
  };
}
