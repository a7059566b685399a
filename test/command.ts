import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import type { Environment } from "@/lib/platform/config/environment";

export const PROJECT = path.resolve(import.meta.dirname, "..");

export interface CommandOptions {
  cwd: string;
  env?: Environment;
  input?: string;
  uid?: number;
  gid?: number;
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), "foyer-scratch-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** A program in a process group of its own, with none of the developer's settings. */
export class Command {
  stdout = "";
  stderr = "";
  readonly child: ChildProcess;
  /** Resolves once every process that shares its output has ended. */
  readonly ended: Promise<{ code: number | null; stdout: string; stderr: string }>;

  constructor([program, ...args]: string[], { env, input, ...options }: CommandOptions) {
    const { PATH, HOME, TMPDIR } = process.env;
    const environment = { PATH, HOME, TMPDIR, ...env } as unknown as NodeJS.ProcessEnv;
    this.child = spawn(program!, args, { ...options, env: environment, detached: true });
    this.child.stdin!.on("error", () => undefined).end(input);
    this.child.stdout!.setEncoding("utf8").on("data", (text) => (this.stdout += text));
    this.child.stderr!.setEncoding("utf8").on("data", (text) => (this.stderr += text));
    this.ended = once(this.child, "close").then(([code]) => ({
      code,
      stdout: this.stdout,
      stderr: this.stderr,
    }));
  }

  printed(pattern: RegExp) {
    return new Promise<void>((resolve, reject) => {
      const check = () => pattern.test(this.stdout) && resolve();
      this.child.stdout!.on("data", check);
      check();
      void this.ended.then(() =>
        reject(new Error(`Ended without ${pattern}:\n${this.stdout}${this.stderr}`)),
      );
    });
  }

  /** As Ctrl-C does. */
  stop() {
    try {
      process.kill(-this.child.pid!, "SIGINT");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
    }
    return this.ended;
  }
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
