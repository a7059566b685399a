import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { text } from "node:stream/consumers";
import type { Environment } from "@/lib/config/environment";

const ROOT = path.join(import.meta.dirname, "..");

/** Starts the `foyer` command from its source, as a process. */
export function spawnFoyer(environment: Environment, args: string[]) {
  return spawn(process.execPath, ["--import", "tsx", "cli/main.ts", ...args], {
    cwd: ROOT,
    env: { ...process.env, ...environment },
  });
}

export async function runFoyer(environment: Environment, args: string[], input = "") {
  const child = spawnFoyer(environment, args);
  child.stdin.end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "exit"),
  ]);
  return { status, stdout, stderr };
}
