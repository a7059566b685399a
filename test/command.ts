import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import type { Environment } from "@/lib/platform/config/environment";
import { Command, type CommandOptions } from "./process-group";

export const PROJECT = path.resolve(import.meta.dirname, "..");

export { Command, type CommandOptions };

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), "foyer-scratch-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** The built `foyer` command, stopped when the test ends. `npm test` builds it first. */
export function foyer(args: string[], options: CommandOptions) {
  const command = new Command([process.execPath, path.join(PROJECT, "bin/foyer.js"), ...args], options);
  onTestFinished(async () => void (await command.stop()));
  return command;
}

/** The same from an empty folder, so that only `env` configures it. */
export const foyerWith = (env: Environment, args: string[], input?: string) =>
  foyer(args, { cwd: scratchFolder(), env, input });

export const READY = /"msg":"ready"/;
