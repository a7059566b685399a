import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { freePort } from "@/lib/platform/process/listen";
import { StartupError } from "@/lib/platform/process/startup-error";
import { enterCluster, locatePrograms, type Programs } from "./embedded-programs";

// A cluster's files open only in the major version that wrote them; package.json pins the same one.
const MAJOR_VERSION = "18";
const START_TIMEOUT_MS = 60_000;
const STOP_TIMEOUT_MS = 20_000;

export interface EmbeddedPostgres {
  url: string;
  /** Cheap enough to poll. A killed server counts as running until its process has ended. */
  isRunning(): boolean;
  /** Returns once the server answers, having started it again on the same port if need be. */
  revive(): Promise<void>;
  /** Stops the server unless another Foyer process still uses it. */
  release(): Promise<void>;
}

export function hasEmbeddedDatabase(dataDir: string): boolean {
  return (
    fs.statSync(path.resolve(dataDir, "postgres", MAJOR_VERSION), { throwIfNoEntry: false }) !== undefined
  );
}

/** Starts the data folder's server, or joins the one that another process started or left behind. */
export async function startEmbeddedPostgres(dataDir: string): Promise<EmbeddedPostgres> {
  const home = path.resolve(dataDir, "postgres");
  const cluster = path.join(home, MAJOR_VERSION);
  try {
    fs.mkdirSync(home, { recursive: true, mode: 0o700 });
  } catch {
    throw new StartupError(`FOYER_DATA_DIR cannot be written: ${home}. Choose another folder.`);
  }
  const programs = await locatePrograms(home);
  if (!fs.existsSync(cluster)) initialise(programs, home, cluster);

  const password = fs.readFileSync(path.join(cluster, "foyer-password"), "utf8");
  const urlAt = (port: number): string => `postgres://foyer:${password}@127.0.0.1:${port}/postgres`;

  async function ensureRunning(wantedPort?: number): Promise<string> {
    const deadline = Date.now() + START_TIMEOUT_MS;
    let child: ChildProcess | undefined;
    for (let launches = 0; Date.now() < deadline; await sleep(50)) {
      const server = readLockFile(cluster);
      if (server && (await countOtherClients(urlAt(server.port))) !== undefined) return urlAt(server.port);
      if (server || (child && child.exitCode === null && child.signalCode === null)) continue;
      // After a kill, the old server's children hold its shared memory for a moment.
      if (launches++ === 5) break;
      if (child) await sleep(500);
      child = launch(programs, cluster, wantedPort ?? (await freePort()));
    }
    throw new StartupError(`The embedded PostgreSQL did not start. See ${path.join(home, "server.log")}.`);
  }

  const url = await ensureRunning();
  return {
    url,
    isRunning: () => readLockFile(cluster) !== undefined,
    async revive() {
      await ensureRunning(Number(new URL(url).port));
    },
    async release() {
      if (await hasOtherClients(url)) return;
      const server = readLockFile(cluster);
      if (!server) return;
      process.kill(server.pid, "SIGINT");
      const deadline = Date.now() + STOP_TIMEOUT_MS;
      while (isPostgres(server.pid) && Date.now() < deadline) await sleep(25);
    },
  };
}

/** Builds the cluster beside its final place, so that an interrupted first start leaves nothing half made. */
function initialise(programs: Programs, home: string, cluster: string): void {
  const draft = fs.mkdtempSync(path.join(home, "draft-"));
  const passwordFile = `${draft}.password`;
  fs.writeFileSync(passwordFile, randomToken(), { mode: 0o600 });
  const { account } = programs;
  if (account) for (const file of [home, draft, passwordFile]) fs.chownSync(file, account.uid, account.gid);

  const { pgdata, options } = enterCluster(programs, draft);
  const result = spawnSync(
    programs.initdb,
    [
      `--pgdata=${pgdata}`,
      `--pwfile=../${path.basename(passwordFile)}`,
      "--username=foyer",
      "--auth=scram-sha-256",
      "--encoding=UTF8",
      "--locale-provider=builtin",
      "--builtin-locale=C.UTF-8",
    ],
    options,
  );
  try {
    if (result.status !== 0) {
      const cause = result.error?.message ?? String(result.stderr);
      throw new StartupError(`The embedded PostgreSQL could not be set up in ${home}:\n${cause}`);
    }
    fs.renameSync(passwordFile, path.join(draft, "foyer-password"));
    fs.renameSync(draft, cluster);
  } catch (error) {
    for (const file of [draft, passwordFile]) fs.rmSync(file, { recursive: true, force: true });
    const lostToAnotherProcess = fs.existsSync(cluster);
    if (!lostToAnotherProcess) throw error;
  }
}

function launch(programs: Programs, cluster: string, port: number): ChildProcess {
  // PostgreSQL takes a dead server that nobody has reaped, or a reused pid, for a running one.
  if (!readLockFile(cluster) && isStaleLock(cluster)) fs.rmSync(lockFile(cluster), { force: true });
  const { pgdata, options } = enterCluster(programs, cluster);
  const output = fs.openSync(path.join(cluster, "../server.log"), "a", 0o600);
  const settings = [
    "listen_addresses=127.0.0.1",
    "unix_socket_directories=",
    "timezone=UTC",
    "log_checkpoints=off",
    "log_min_error_statement=panic",
    "log_error_verbosity=terse",
  ];
  const child = spawn(
    programs.postgres,
    ["-D", pgdata, "-p", String(port), ...settings.flatMap((setting) => ["-c", setting])],
    { ...options, stdio: ["ignore", output, output] },
  );
  fs.closeSync(output);
  child.on("error", () => undefined).unref();
  return child;
}

const lockFile = (cluster: string): string => path.join(cluster, "postmaster.pid");

function readLockLines(cluster: string): string[] {
  try {
    return fs.readFileSync(lockFile(cluster), "utf8").split("\n");
  } catch {
    return [];
  }
}

function readLockFile(cluster: string): { pid: number; port: number } | undefined {
  const [pid, , , port] = readLockLines(cluster).map(Number);
  return pid && port && isPostgres(pid) ? { pid, port } : undefined;
}

function isStaleLock(cluster: string): boolean {
  const pid = Number(readLockLines(cluster)[0]);
  return pid > 0 && !isPostgres(pid) && exists(pid);
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function isPostgres(pid: number): boolean {
  if (process.platform !== "linux") return exists(pid);
  try {
    return /^\d+ \(postgres\) [^Z]/.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

async function hasOtherClients(url: string): Promise<boolean> {
  // This process's own connections take a moment to disappear.
  for (let checks = 0; checks < 4; checks++) {
    if (!(await countOtherClients(url))) return false;
    await sleep(50);
  }
  return true;
}

/** Undefined when the server does not answer. */
async function countOtherClients(url: string): Promise<number | undefined> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 2000 });
  client.on("error", () => undefined);
  try {
    await client.connect();
    return (
      (await client.query("SELECT FROM pg_stat_activity WHERE application_name = 'foyer'")).rowCount ?? 0
    );
  } catch {
    return undefined;
  } finally {
    await client.end();
  }
}
