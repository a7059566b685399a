import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Held } from "./populate";

const FIXTURES = path.join(import.meta.dirname, "fixtures");
const TIMESTAMP = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?\+00$/;
/** The columns that count time in a number, with its unit in milliseconds. */
const CLOCKS: Record<string, number> = { "Totp.lastStep": 30_000, "RateLimit.expire": 1 };

/** Each is named after the commit that made its fixtures. */
export const RELEASES = readdirSync(FIXTURES);

export const fixture = (release: string, name: string) => path.join(FIXTURES, release, name);

export const heldAt = (release: string): Held =>
  JSON.parse(readFileSync(fixture(release, "held.json"), "utf8"));

/** Copies a backup as if it had been made a minute ago, so that nothing in it expires as the fixture ages. */
export function copyAsRecent(backup: string, copy: string) {
  const lines = gunzipSync(readFileSync(backup)).toString().trimEnd().split("\n");
  const entries = lines.map((line) => JSON.parse(line));
  const ageMs = Date.now() - 60_000 - Date.parse(entries[0].createdAt);
  function moved(value: string | null, column: string) {
    if (value === null) return value;
    if (CLOCKS[column]) return String(Number(value) + Math.floor(ageMs / CLOCKS[column]));
    return TIMESTAMP.test(value) ? new Date(Date.parse(value) + ageMs).toISOString() : value;
  }
  for (const { table, columns, rows = [] } of entries)
    for (const row of rows)
      for (const index of row.keys()) row[index] = moved(row[index], `${table}.${columns[index]}`);
  writeFileSync(copy, gzipSync(entries.map((entry) => `${JSON.stringify(entry)}\n`).join("")));
}

/** Unpacks the release's kit into `folder`, and loads it. */
export async function loadKit(release: string, folder: string) {
  const home = path.join(folder, "node_modules/foyer-site");
  mkdirSync(home, { recursive: true });
  execFileSync("tar", ["-xzf", fixture(release, "foyer-site.tgz"), "-C", home, "--strip-components=1"]);
  const load = (name: string) => import(pathToFileURL(path.join(home, "dist", name)).href);
  return {
    web: (await load("index.js")) as typeof import("foyer-site"),
    node: (await load("node.js")) as typeof import("foyer-site/node"),
  };
}
