import { spawn, type ChildProcess } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "@/lib/platform/process/listen";

export type Settings = Record<string, string>;

export const inProject = (file: string) => path.resolve(import.meta.dirname, "../..", file);

/** A folder that is removed at the end of the run. */
export const temporaryFolder = () => mkdtempSync(path.join(process.env.E2E_FOLDER ?? tmpdir(), "foyer-"));

/** The first of three free ports in a row, below the range from which systems hand out their own. */
export async function freePorts(): Promise<number> {
  for (let tries = 0; tries < 50; tries++) {
    const port = 12_000 + 3 * randomInt(6000);
    const checks = await Promise.allSettled([0, 1, 2].map((offset) => freePort(port + offset)));
    if (checks.every(({ status }) => status === "fulfilled")) return port;
  }
  throw new Error("Found no three free ports in a row.");
}

/** A Node program in a process group of its own, away from the developer's `.env` and settings. */
export class Program {
  output = "";
  /** Its exit code, once every process that shares its output has ended. */
  readonly ended: Promise<number | null>;
  private hasEnded = false;
  private readonly child: ChildProcess;

  constructor([file, ...args]: string[], settings: Settings) {
    const { PATH, HOME, TMPDIR } = process.env;
    this.child = spawn(process.execPath, [inProject(file!), ...args], {
      cwd: temporaryFolder(),
      // As under npm, a demo then stops by itself if the test that started it is killed.
      env: { PATH, HOME, TMPDIR, npm_lifecycle_event: "test", ...settings } as unknown as NodeJS.ProcessEnv,
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    });
    for (const stream of [this.child.stdout!, this.child.stderr!])
      stream.setEncoding("utf8").on("data", (text) => (this.output += text));
    this.ended = once(this.child, "close").then(([code]) => {
      this.hasEnded = true;
      return code;
    });
  }

  get pid() {
    return this.child.pid!;
  }

  printed(pattern: RegExp) {
    return new Promise<this>((resolve, reject) => {
      const check = () => {
        if (!pattern.test(this.output)) return;
        this.child.stdout!.off("data", check);
        resolve(this);
      };
      this.child.stdout!.on("data", check);
      check();
      void this.ended.then(() => reject(new Error(`Ended without printing ${pattern}:\n${this.output}`)));
    });
  }

  /** Signals the whole group, as Ctrl-C in a terminal does. */
  stop(signal: NodeJS.Signals = "SIGINT") {
    if (this.hasEnded) return this.ended;
    try {
      process.kill(-this.pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
    }
    return this.ended;
  }
}
