// Has a release of Foyer make the fixtures for the upgrade tests. README.md says how to run it.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { once } from "node:events";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { startInbox } from "@/demo/inbox/inbox";
import { simulateProvidersFor, withInbox } from "@/demo/providers";
import { demoEnvironment } from "@/demo/settings";
import { freePorts, Program, type Settings } from "@/e2e/support/program";
import { loadConfig } from "@/lib/platform/config/config";
import { Client } from "@/test/client";
import { Simulated } from "@/test/simulated";
import { populate } from "./populate";

if (!process.argv[2]) throw new Error("Name a built checkout of the release.");
const checkout = path.resolve(process.argv[2]);
const commit = execFileSync("git", ["rev-parse", "--short=7", "HEAD"], { cwd: checkout }).toString().trim();
const output = path.join(import.meta.dirname, "fixtures", commit);
const scratch = (process.env.E2E_FOLDER = mkdtempSync(path.join(tmpdir(), "foyer-fixtures-")));
const FOYER = path.join(checkout, "bin/foyer.js");

const commandWith = (env: Settings) => (args: string[], input?: string) => {
  const options = { cwd: scratch, env: { PATH: process.env.PATH, ...env }, input, encoding: "utf8" };
  return JSON.parse(execFileSync(process.execPath, [FOYER, ...args, "--json"], options as never));
};

/** From a copy, because packing builds. */
function packKit() {
  const copy = path.join(scratch, "site-kit");
  cpSync(path.join(checkout, "site-kit"), copy, { recursive: true });
  cpSync(path.join(checkout, "tsconfig.json"), path.join(scratch, "tsconfig.json"));
  symlinkSync(path.join(checkout, "node_modules"), path.join(scratch, "node_modules"));
  const printed = execFileSync("npm", ["pack", "--silent", "--pack-destination", output], { cwd: copy });
  const packed = printed.toString().trim().split("\n").at(-1)!;
  renameSync(path.join(output, packed), path.join(output, "foyer-site.tgz"));
}

async function backUpHub() {
  const port = await freePorts();
  const origin = "https://id.example.test";
  const simulatorOrigin = `http://accounts.localhost:${port + 2}`;
  const inbox = await startInbox({ smtpPort: 0 });
  const settings = {
    ...(demoEnvironment({ FOYER_DATA_DIR: path.join(scratch, "hub") }, inbox.smtpPort) as Settings),
    PORT: String(port),
    FOYER_ORIGIN: origin,
    FOYER_COOKIE_DOMAIN: "example.test",
    FOYER_SIMULATOR_URL: simulatorOrigin,
    FOYER_SECRET: "only-for-the-upgrade-fixtures-6f1d2c9b7a40",
  };
  const simulator = await simulateProvidersFor(loadConfig(settings), simulatorOrigin);
  const outside = createServer(withInbox(simulator, inbox.listener)).listen(port + 2, "127.0.0.1");
  await once(outside, "listening");
  const hub = await new Program([FOYER, "start"], settings).printed(/"msg":"ready"/);
  const foyer = commandWith(settings);
  try {
    const held = await populate({
      foyer,
      folder: scratch,
      simulated: new Simulated(port + 2),
      browser: () => new Client(port, origin),
      app: () => new Client(port, origin, "app"),
    });
    await hub.stop();
    // With the hub stopped, this command's notice stays in the outbox.
    foyer(["users", "set-password", held.queuedMail.email], held.queuedMail.password);
    foyer(["backup", path.join(output, "hub.backup")]);
    const json = JSON.stringify({ secret: settings.FOYER_SECRET, ...held }, null, 2);
    writeFileSync(path.join(output, "held.json"), `${json}\n`);
  } finally {
    await hub.stop();
    outside.close().closeAllConnections();
    await inbox.close();
  }
}

async function backUpDemo() {
  const settings = { PORT: String(await freePorts()), FOYER_DATA_DIR: path.join(scratch, "demo") };
  await (await new Program([FOYER, "demo"], settings).printed(/^Ready/m)).stop();
  commandWith(settings)(["backup", path.join(output, "demo.backup")]);
}

try {
  mkdirSync(output, { recursive: true });
  await backUpHub();
  await backUpDemo();
  packKit();
  console.log(`Wrote ${output}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
