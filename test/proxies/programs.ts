import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { inProject } from "@/e2e/support/program";
import { findProgram } from "@/scripts/programs";

export type Program = "nginx" | "caddy" | "haproxy";

/** CI must run them all, so there a missing one fails. */
export const isSkipped = (name: Program) => !findProgram(name) && process.env.CI !== "true";

/** The sibling's and the mapped host's block on docs/forward-auth.md. */
export function documentedBlocks(name: "nginx" | "caddy") {
  const page = readFileSync(inProject("docs/forward-auth.md"), "utf8");
  return Array.from(
    page.matchAll(new RegExp(`^\`\`\`${name}\\w*\n(.*?)\n\`\`\`$`, "gms")),
    ([, block]) => block!,
  );
}

export const releasedBlocks = (name: "nginx" | "caddy") =>
  readFileSync(inProject(`test/proxies/released.${name === "nginx" ? "nginx.conf" : "Caddyfile"}`), "utf8");

export interface Places {
  sibling: string;
  mapped: string;
  port: number;
  hubPort: number;
  appPort: number;
}

/** An example with nothing changed but its hosts and ports. */
export function movedTo(blocks: string, { sibling, mapped, port, hubPort, appPort }: Places) {
  return blocks
    .replace(/127\.0\.0\.1:(3000|8080)/g, (_, old) => `127.0.0.1:${old === "3000" ? hubPort : appPort}`)
    .replaceAll("listen 443", `listen ${port}`)
    .replace(/(server_name |ssl\/)?wiki\.example\.(com|org)/g, (_, before, ending) => {
      const host = ending === "com" ? sibling : mapped;
      return before ? before + host : `${host}:${port}`;
    });
}

/** What surrounds a configuration on any machine, and what keeps it on loopback. */
const LAUNCH: Record<Program, (folder: string, blocks: string) => { config: string; args: string[] }> = {
  nginx: (folder, blocks) => ({
    config: `daemon off; master_process off; pid ${folder}/pid; events { worker_connections 1000; }
http {
access_log off;
${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${folder}/${kind};`).join("\n")}
${blocks.replace(/listen (?=\d+[ ;])/g, "listen 127.0.0.1:")}
}`,
    args: ["-e", "stderr", "-p", folder, "-c", `${folder}/config`],
  }),
  caddy: (folder, blocks) => ({
    config: `{\nadmin off\nauto_https disable_redirects\nlocal_certs\nskip_install_trust\ndefault_bind 127.0.0.1\n}\n${blocks}`,
    args: ["run", "--adapter", "caddyfile", "--config", `${folder}/config`],
  }),
  haproxy: (folder, blocks) => ({
    config: `global\nmaxconn 400\n${blocks.replaceAll("bind :", "bind 127.0.0.1:")}\n`,
    args: ["-db", "-f", `${folder}/config`],
  }),
};

const isListening = (port: number) =>
  new Promise<boolean>((resolve) => {
    const socket = connect(port, "127.0.0.1", () => (socket.destroy(), resolve(true)));
    socket.on("error", () => resolve(false));
  });

/** Runs the real program until `stop`. `pem` is a key with its certificate, in place of each file in /etc/ssl. */
export async function runProgram(name: Program, blocks: string, port: number, pem = "") {
  const program = findProgram(name);
  if (!program) throw new Error(`${name} is not installed, and CI must run its tests.`);
  const folder = mkdtempSync(path.join(tmpdir(), "foyer-proxy-"));
  const { config, args } = LAUNCH[name](folder, blocks.replace(/\/etc\/ssl\/[\w.-]+/g, `${folder}/tls.pem`));
  writeFileSync(path.join(folder, "config"), config);
  writeFileSync(path.join(folder, "tls.pem"), pem);

  const env = {
    HOME: folder,
    XDG_CONFIG_HOME: folder,
    XDG_DATA_HOME: folder,
  } as unknown as NodeJS.ProcessEnv;
  const child = spawn(program, args, { env, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(child, "close");
  const running = {
    output: "",
    async stop() {
      child.kill("SIGKILL");
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
  child.stderr.on("data", (chunk) => (running.output += chunk));
  while (!(await isListening(port))) {
    if (child.exitCode !== null)
      throw new Error(`${name} did not start:\n${await running.stop().then(() => running.output)}`);
    await setTimeout(25);
  }
  return running;
}
