import { fork } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import type { Environment } from "@/lib/platform/config/environment";
import { packageRoot } from "@/lib/platform/process/package-root";

export interface HubProcess {
  /** False if it ended first, in which case it has printed why. */
  ready: Promise<boolean>;
  exited: Promise<unknown>;
  stop(): Promise<void>;
}

/** The hub as its own process. It ends when the IPC channel closes, so not even a `kill -9` here leaves it behind. */
export function startHubProcess(environment: Environment, dev: boolean): HubProcess {
  const entry = path.join(packageRoot(), dev ? "server.ts" : "dist/server.js");
  const child = fork(entry, dev ? ["--dev"] : [], {
    env: environment as NodeJS.ProcessEnv,
    execArgv: dev ? ["--import", "tsx"] : [],
  });
  const exited = once(child, "exit");
  const saidReady = new Promise<boolean>((resolve) =>
    child.on("message", (message) => message === "ready" && resolve(true)),
  );
  return {
    ready: Promise.race([saidReady, exited.then(() => false)]),
    exited,
    async stop() {
      child.kill("SIGTERM");
      await exited;
    },
  };
}
