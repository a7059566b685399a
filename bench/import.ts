import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import pg from "pg";
import { z } from "zod";

const FOYER = path.join(import.meta.dirname, "../dist/foyer.js");
// The process's own high-water mark, which sampling from outside could miss.
const REPORT_PEAK = `data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))`;

export interface ImportBenchOptions {
  /** Any database on the server, for a user who may create databases. It is not written to. */
  databaseUrl: string;
  rows: number[];
  format?: "csv" | "json";
}

export interface ImportResult {
  rows: number;
  /** From the command's start to its end. */
  seconds: number;
  /** Of the command, without PostgreSQL. */
  peakRssMb: number;
}

/** Addresses come in no order, as in a real export, and a third of the users have a Google subject. */
function sampleUser(index: number): Record<string, string> {
  const login = `${randomBytes(3).toString("hex")}-${index}`;
  return {
    user_login: login,
    display_name: `Zoë Sample ${login}`,
    user_email: `${login}@example.test`,
    user_registered: new Date(1_400_000_000_000 + index * 60_000)
      .toISOString()
      .slice(0, 19)
      .replace("T", " "),
    roles: index % 100 === 0 ? "editor,subscriber" : "subscriber",
    user_pass: `$P$B${randomBytes(15).toString("hex")}`,
    google_id: index % 3 === 0 ? `1${String(index).padStart(19, "0")}7` : "",
  };
}

function* sampleFile(rows: number, format: "csv" | "json"): Generator<string> {
  yield format === "csv" ? `${Object.keys(sampleUser(0)).join()}\n` : "[";
  for (let index = 0; index < rows; index++) {
    const user = sampleUser(index);
    yield format === "csv"
      ? `"${Object.values(user).join('","')}"\n`
      : JSON.stringify(user) + (index < rows - 1 ? "," : "]");
  }
}

async function timeImport(
  folder: string,
  file: string,
  databaseUrl: string,
  rows: number,
): Promise<ImportResult> {
  const env = {
    NODE_ENV: "production" as const,
    DATABASE_URL: databaseUrl,
    FOYER_ORIGIN: "http://localhost",
    FOYER_SECRET: randomBytes(32).toString("hex"),
  };
  const foyer = (...args: string[]): Promise<{ stdout: string; stderr: string }> =>
    promisify(execFile)(process.execPath, ["--import", REPORT_PEAK, FOYER, ...args], { cwd: folder, env });
  await foyer("sites", "create", "Blog", "--host", "blog.example.test");

  const startedAt = performance.now();
  const { stdout, stderr } = await foyer("import", file, "--site", "blog", "--json");
  const seconds = (performance.now() - startedAt) / 1000;
  z.object({ created: z.literal(rows) }).parse(JSON.parse(stdout));
  return { rows, seconds, peakRssMb: Number(/^peak (\d+)$/m.exec(stderr)?.[1]) / 1024 };
}

/** Imports a generated file of each size into a fresh database, with the built `foyer` command. */
export async function benchImport({
  databaseUrl,
  rows: sizes,
  format = "csv",
}: ImportBenchOptions): Promise<ImportResult[]> {
  const server = new pg.Client(databaseUrl);
  await server.connect();
  const folder = await mkdtemp(path.join(tmpdir(), "foyer-bench-"));
  const results: ImportResult[] = [];
  try {
    for (const rows of sizes) {
      const file = path.join(folder, `users.${format}`);
      await pipeline(sampleFile(rows, format), createWriteStream(file));
      const url = new URL(databaseUrl);
      const name = (url.pathname = `bench_import_${randomBytes(6).toString("hex")}`);
      await server.query(`CREATE DATABASE ${name}`);
      try {
        results.push(await timeImport(folder, file, url.href, rows));
      } finally {
        await server.query(`DROP DATABASE ${name} WITH (FORCE)`);
      }
    }
    return results;
  } finally {
    await Promise.all([server.end(), rm(folder, { recursive: true })]);
  }
}
