import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "@/lib/platform/process/listen";
import { findProgram } from "@/scripts/programs";

/** Whether to skip the tests that need a program. In CI they run, and fail without it. */
export const lacks = (program: string) => !findProgram(program) && process.env.CI !== "true";

/** Resolves to a function that gives the server's log so far. */
export function untilLogged(server: ChildProcess, words: string) {
  let log = "";
  return new Promise<() => string>((resolve, reject) => {
    server.stderr!.on("data", (bytes) => (log += bytes).includes(words) && resolve(() => log));
    server.on("error", reject).on("exit", () => reject(new Error(`The server ended:\n${log}`)));
  });
}

/** A real PgBouncer in front of the URL's server. It hands its sessions out in turn, so that none is met twice running. */
export async function startPgBouncer(databaseUrl: string, mode: "transaction" | "session" | "statement") {
  const url = new URL(databaseUrl);
  const folder = mkdtempSync(path.join(tmpdir(), "foyer-pgbouncer-"));
  const port = await freePort();
  chmodSync(folder, 0o755);
  writeFileSync(path.join(folder, "users"), `"${url.username}" "${url.password}"`);
  const settings = `[databases]
* = host=127.0.0.1 port=${url.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${folder}/users
pool_mode = ${mode}
default_pool_size = ${mode === "session" ? 20 : 4}
server_round_robin = 1
`;
  writeFileSync(path.join(folder, "pgbouncer.ini"), settings);
  const asNobody = process.getuid?.() === 0 ? ["-u", "nobody"] : [];
  const server = spawn(findProgram("pgbouncer") ?? "pgbouncer", [
    ...asNobody,
    path.join(folder, "pgbouncer.ini"),
  ]);
  await untilLogged(server, "process up");
  url.port = String(port);
  return {
    url: url.href,
    async stop() {
      server.kill("SIGKILL");
      await once(server, "exit");
      rmSync(folder, { recursive: true });
    },
  };
}
