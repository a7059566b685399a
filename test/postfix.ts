import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, vi } from "vitest";
import { freePorts } from "@/e2e/support/program";
import { findProgram } from "@/scripts/programs";
import { makeCertificate } from "./smtp";

const program = findProgram("postfix");

/** Postfix runs only as root. With CI=true its absence is a failure. */
export const lacksPostfix = !(program && process.getuid?.() === 0) && process.env.CI !== "true";

export const POSTFIX_NAME = "relay.example.test";
const NOBODY = "65534";

// It has no SMTP client, so nothing that it accepts can leave this machine.
const DAEMONS = `
cleanup unix n - n - 0 cleanup
qmgr unix n - n 300 1 qmgr
tlsmgr unix - - n 1000? 1 tlsmgr
rewrite unix - - n - - trivial-rewrite
bounce unix - - n - 0 bounce
defer unix - - n - 0 bounce
trace unix - - n - 0 bounce
proxymap unix - - n - - proxymap
error unix - - n - - error
retry unix - - n - - error
discard unix - - n - - discard
virtual unix - n n - - virtual
anvil unix - - n - 1 anvil
postlog unix-dgram n - n - 1 postlogd
`;

/**
 * A private Postfix for one test file, with one loopback port for each of `listeners`, which has that port's
 * own settings. Mail for ada@example.test lands in a folder, and any other that it relays is discarded.
 */
export function usePostfix<Name extends string>(listeners: Record<Name, Record<string, string>>) {
  let folder = "";
  let ended: Promise<unknown> | undefined;
  const at = (...names: string[]) => path.join(folder, ...names);
  const postfix = {
    ports: {} as Record<Name, number>,
    certFile: "",
    log: () => (existsSync(at("log")) ? readFileSync(at("log"), "utf8") : ""),
    /** The mails that have arrived since the last call. */
    collect: () =>
      readdirSync(at("mail/ada/new")).map((name) => {
        const mail = readFileSync(at("mail/ada/new", name), "utf8");
        rmSync(at("mail/ada/new", name));
        return mail;
      }),
  };

  beforeAll(async () => {
    if (!program) throw new Error("Postfix is not installed, and CI must run its tests.");
    folder = mkdtempSync(path.join(tmpdir(), "foyer-postfix-"));
    chmodSync(folder, 0o755);
    for (const name of ["config", "queue", "mail/ada/new"]) mkdirSync(at(name), { recursive: true });
    execFileSync("chown", ["-R", NOBODY, at("mail")]);
    const { keyFile, certFile } = makeCertificate(folder, POSTFIX_NAME);
    postfix.certFile = certFile;
    const settings = {
      compatibility_level: "3.6",
      queue_directory: at("queue"),
      data_directory: at("data"),
      maillog_file: at("log"),
      maillog_file_prefixes: folder,
      myhostname: POSTFIX_NAME,
      mydestination: "",
      alias_maps: "",
      inet_interfaces: "127.0.0.1",
      inet_protocols: "ipv4",
      mynetworks: "127.0.0.0/8",
      default_transport: "discard",
      relay_transport: "discard",
      virtual_mailbox_domains: "example.test",
      virtual_mailbox_base: at("mail"),
      virtual_mailbox_maps: "inline:{ada@example.test=ada/}",
      virtual_uid_maps: `static:${NOBODY}`,
      virtual_gid_maps: `static:${NOBODY}`,
      smtpd_peername_lookup: "no",
      smtpd_helo_restrictions: "reject_non_fqdn_helo_hostname",
      smtpd_tls_cert_file: certFile,
      smtpd_tls_key_file: keyFile,
      in_flow_delay: "0",
    };
    const lines = Object.entries(settings).map(([name, value]) => `${name} = ${value}\n`);
    writeFileSync(at("config/main.cf"), lines.join(""));

    let services = "";
    for (const name of Object.keys(listeners) as Name[]) {
      postfix.ports[name] = await freePorts();
      const options = Object.entries(listeners[name]).map(
        ([option, value]) => ` -o { ${option} = ${value} }`,
      );
      services += `127.0.0.1:${postfix.ports[name]} inet n - n - - smtpd${options.join("")}\n`;
    }
    writeFileSync(at("config/master.cf"), services + DAEMONS);
    ended = once(spawn(program, ["-c", at("config"), "start-fg"], { stdio: "ignore" }), "exit");
    await Promise.race([
      vi.waitUntil(() => postfix.log().includes("daemon started"), 50_000),
      ended.then(() => Promise.reject(new Error(`Postfix did not start:\n${postfix.log()}`))),
    ]);
  });

  afterAll(async () => {
    if (postfix.log().includes("daemon started"))
      execFileSync(program!, ["-c", at("config"), "stop"], { stdio: "ignore" });
    await ended;
    if (folder) rmSync(folder, { recursive: true, maxRetries: 5 });
  });
  return postfix;
}
