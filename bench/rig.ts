import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { simulateProvidersFor } from "@/demo/providers";
import { demoEnvironment } from "@/demo/settings";
import { loadConfig } from "@/lib/platform/config/config";
import type { Environment } from "@/lib/platform/config/environment";
import { startEmbeddedPostgres } from "@/lib/platform/db/embedded";
import { freePort, listen } from "@/lib/platform/process/listen";
import { createDatabaseOn } from "@/test/sql";
import { emailOf, seedFoyer, subjectOf } from "./seed";

export const HUB_HOST = "id.foyer.localhost";
export const HUB_ORIGIN = `http://${HUB_HOST}`;
export const METRICS_TOKEN = "a-token-for-the-benchmark";

export interface Server {
  port: number;
  pid: number;
  stop(): Promise<void>;
}

export interface Hub extends Server {
  databaseUrl: string;
}

/** One PostgreSQL server with its default settings, the simulator, and the processes under test. All on loopback. */
export class Rig {
  readonly folder = mkdtempSync(path.join(tmpdir(), "foyer-bench-"));
  simulatorPort = 0;
  private postgresUrl = "";
  private environment: Environment = {};
  private readonly closers: (() => unknown)[] = [() => rmSync(this.folder, { recursive: true, force: true })];

  constructor(private readonly profileFolder?: string) {}

  async start(): Promise<void> {
    const postgres = await startEmbeddedPostgres(this.folder);
    this.closers.push(() => postgres.release());
    this.postgresUrl = postgres.url;

    this.simulatorPort = await freePort();
    const simulatorOrigin = `http://accounts.localhost:${this.simulatorPort}`;
    this.environment = {
      ...demoEnvironment({ FOYER_DATA_DIR: this.folder }, 0),
      FOYER_ORIGIN: HUB_ORIGIN,
      FOYER_SIMULATOR_URL: simulatorOrigin,
      FOYER_TRUSTED_PROXIES: "127.0.0.1",
      FOYER_METRICS_TOKEN: METRICS_TOKEN,
      // Limits are still counted. All the load comes from one address, which they would otherwise shut out.
      FOYER_ADDRESS_LIMIT_FACTOR: "1000000",
      SMTP_URL: "",
    };
    const simulator = createServer(await simulateProvidersFor(loadConfig(this.environment), simulatorOrigin));
    await listen(simulator, this.simulatorPort, "127.0.0.1");
    this.closers.push(() => simulator.close().closeAllConnections());
  }

  async stop(): Promise<void> {
    for (const close of this.closers.splice(0).reverse()) await close();
  }

  createDatabase(): Promise<string> {
    return createDatabaseOn(this.postgresUrl);
  }

  /** Runs a Node program that listens on PORT, and waits until it answers. */
  async serve(args: string[], environment: Environment, cwd = this.folder): Promise<Server> {
    const port = await freePort();
    const env = {
      PATH: process.env.PATH,
      NODE_ENV: "production",
      NEXT_TELEMETRY_DISABLED: "1",
      ...environment,
      PORT: String(port),
    } as const;
    const child = spawn(process.execPath, args, { cwd, env, stdio: ["ignore", "ignore", "inherit"] });
    const exited = once(child, "exit");
    const stop = async (): Promise<void> => {
      child.kill();
      await exited;
    };
    this.closers.push(stop);
    for (let tries = 0; tries < 600 && child.exitCode === null; tries++, await sleep(100)) {
      const answer = await fetch(`http://127.0.0.1:${port}/healthz`).catch(() => undefined);
      if (answer) return { port, pid: child.pid ?? 0, stop };
    }
    throw new Error(`${args.join(" ")} did not start.`);
  }

  async startHub(databaseUrl: string): Promise<Hub> {
    const profiling = this.profileFolder
      ? ["--cpu-prof", `--cpu-prof-dir=${path.resolve(this.profileFolder)}`]
      : [];
    const server = await this.serve([...profiling, path.resolve("dist/server.js")], {
      ...this.environment,
      DATABASE_URL: databaseUrl,
    });
    return { ...server, databaseUrl };
  }

  async startSeededHub(people: number): Promise<Hub> {
    const url = await this.createDatabase();
    await seedFoyer(url, people);
    return this.startHub(url);
  }

  async googleToken(person: number, nonce?: string): Promise<string> {
    const claims = { sub: subjectOf(person), email: emailOf(person), name: `Test Person ${person}`, nonce };
    const answer = await fetch(`http://127.0.0.1:${this.simulatorPort}/_control/id-token`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ provider: "google", claims }),
    });
    return z.object({ token: z.string() }).parse(await answer.json()).token;
  }
}
