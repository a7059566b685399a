import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { enterCluster, locatePrograms } from "@/lib/platform/db/embedded-programs";
import { freePort } from "@/lib/platform/process/listen";
import { untilLogged } from "./pgbouncer";

/** A private CA, a server certificate for `localhost` alone, and a client certificate for the role `holder`. */
function makeCertificates(folder: string) {
  const openssl = (words: string) =>
    execFileSync("openssl", words.split(" "), { cwd: folder, stdio: "pipe" });
  const make = (name: string, rest: string) =>
    openssl(
      `req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout ${name}.key -out ${name}.crt ${rest}`,
    );
  const signed = "-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE";
  make("ca", "-subj /CN=ca");
  make("other-ca", "-subj /CN=other-ca");
  make("server", `-subj /CN=localhost -addext subjectAltName=DNS:localhost ${signed}`);
  make("client", `-subj /CN=holder ${signed}`);
  openssl("pkey -in client.key -aes256 -passout pass:hush -out locked.key");
}

/** A PostgreSQL with TLS, a socket in `folder`, and these lines of pg_hba.conf. `admin` needs no password. */
export async function startOwnPostgres(rules: string[]) {
  const folder = mkdtempSync(path.join(tmpdir(), "foyer-tls-"));
  const cluster = path.join(folder, "data");
  const programs = await locatePrograms(folder);
  mkdirSync(cluster);
  makeCertificates(folder);
  writeFileSync(path.join(folder, "hba"), ["local all admin trust", ...rules].join("\n"));
  const { account } = programs;
  if (account)
    for (const file of [".", ...readdirSync(folder)])
      chownSync(path.join(folder, file), account.uid, account.gid);

  const { pgdata, options } = enterCluster(programs, cluster);
  spawnSync(programs.initdb, ["-D", pgdata, "-U", "admin", "-E", "UTF8", "--no-sync"], options);
  const port = await freePort();
  const settings = {
    port,
    listen_addresses: "127.0.0.1,::1",
    unix_socket_directories: folder,
    hba_file: `${folder}/hba`,
    ssl: "on",
    ssl_cert_file: `${folder}/server.crt`,
    ssl_key_file: `${folder}/server.key`,
    ssl_ca_file: `${folder}/ca.crt`,
    fsync: "off",
  };
  const words = Object.entries(settings).flatMap(([name, value]) => ["-c", `${name}=${value}`]);
  const server = spawn(programs.postgres, ["-D", pgdata, ...words], {
    ...options,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const log = await untilLogged(server, "ready to accept connections");
  return {
    port,
    folder,
    hasIpv6: log().includes("listening on IPv6"),
    adminUrl: `postgres://admin@${encodeURIComponent(folder)}:${port}/postgres`,
    async stop() {
      server.kill("SIGINT");
      await once(server, "exit");
      rmSync(folder, { recursive: true });
    },
  };
}
