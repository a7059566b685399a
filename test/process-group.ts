import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import type { Environment } from "@/lib/platform/config/environment";

export interface CommandOptions {
  cwd: string;
  env?: Environment;
  input?: string;
  uid?: number;
  gid?: number;
}

/** A program in a process group of its own, with none of the developer's settings. */
export class Command {
  stdout = "";
  stderr = "";
  private hasEnded = false;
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
    this.ended = once(this.child, "close").then(([code]) => {
      this.hasEnded = true;
      return { code, stdout: this.stdout, stderr: this.stderr };
    });
  }

  get output() {
    return this.stdout + this.stderr;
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
      void this.ended.then(() => reject(new Error(`Ended without ${pattern}:\n${this.output}`)));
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
