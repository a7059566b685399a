import { availableParallelism } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { Piscina } from "piscina";
import { FoyerError } from "@/lib/platform/http/errors";
import { log } from "@/lib/platform/process/log";
import { packageRoot } from "@/lib/platform/process/package-root";
import { shared } from "@/lib/platform/process/shared";
import { MINUTE_MS } from "@/lib/platform/process/time";
import type { HashTask, MatchTask } from "./hash-worker";

// Two cores are left for session checks and the database.
const SPARE_CORES = availableParallelism() - 2;
const THREADS = Math.max(1, Math.min(3, SPARE_CORES));
// With no core to spare, the next hash waits while the last one's sign-in does its work on the database.
const REST_MS = SPARE_CORES > 0 ? 0 : 10;
// A few seconds of work, if a core is free. Beyond that, a quick refusal is kinder than a long wait.
const MAX_WAITING = 100 * THREADS;

const turns = shared("password-queue", () => pLimit(THREADS));

const threads = shared("hash-threads", () =>
  new Piscina({
    filename: path.join(packageRoot(), "dist/hash-worker.js"),
    minThreads: 0,
    maxThreads: THREADS,
    idleTimeout: 10 * MINUTE_MS,
    // Session checks go first. On macOS the priority would be the whole process's.
    niceIncrement: process.platform === "darwin" ? 0 : 10,
    execArgv: [],
    recordTiming: false,
  }).on("error", (error: unknown) => log().error({ error }, "a hashing thread failed")),
);

/** Runs one request's hashing when a thread is free. */
export function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (turns().pendingCount >= MAX_WAITING) throw new FoyerError("BUSY", { retryAfterSeconds: 2 });
  return new Promise((resolve, reject) => {
    void turns()(async () => {
      await work().then(resolve, reject);
      if (REST_MS > 0 && turns().pendingCount > 0) await sleep(REST_MS);
    });
  });
}

export async function hashOnThread(task: HashTask): Promise<string> {
  return (await threads().run(task, { name: "hash" })) as string;
}

export async function matchesOnThread(task: MatchTask): Promise<boolean> {
  return (await threads().run(task, { name: "matches" })) as boolean;
}
