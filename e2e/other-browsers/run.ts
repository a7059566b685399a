// A program: walks through the network in Firefox and WebKit. It uses HTTPS, as WebKit drops Secure cookies on localhost.
import { generateKeyPairSync } from "node:crypto";
import { rmSync } from "node:fs";
import { startEmbeddedPostgres } from "@/lib/platform/db/embedded";
import { canInstallDebianPackages, findProgram, installDebianPackages } from "@/scripts/programs";
import { hubSettings, launchSurroundings } from "../support/deployment";
import { freePorts, Program, temporaryFolder } from "../support/program";
import { startTlsProxy } from "../support/tls-proxy";
import { Driver } from "./driver";
import { startFirefox } from "./firefox";
import { walk, type Network } from "./walk";
import { startWebKit } from "./webkit";

const BROWSERS = {
  firefox: { programs: ["firefox-esr", "firefox"], packages: ["firefox-esr"], start: startFirefox },
  webkit: {
    programs: ["WebKitWebDriver"],
    packages: ["webkit2gtk-driver", "xvfb", "xauth"],
    start: startWebKit,
  },
};

const HARDENED_SITES = { "referrer-policy": "no-referrer" };
const HARDENED_HUB = {
  ...HARDENED_SITES,
  "content-security-policy": "default-src 'self'; form-action 'self'",
};

const asked = process.argv.slice(2);
const browsers = Object.entries(BROWSERS).filter(([name]) => asked.length === 0 || asked.includes(name));
if (browsers.length < asked.length) throw new Error("Name firefox, webkit, or neither for both.");
for (const [name, { programs, packages }] of browsers) {
  if (findProgram(...programs)) continue;
  if (!canInstallDebianPackages()) throw new Error(`${name} needs Debian's ${packages.join(", ")}.`);
  installDebianPackages(...packages);
}

const closers: (() => unknown)[] = [];
let isHardened = false;

async function startNetwork(): Promise<Network> {
  const folder = (process.env.E2E_FOLDER = temporaryFolder());
  closers.push(() => rmSync(folder, { recursive: true, force: true }));
  const postgres = await startEmbeddedPostgres(folder);
  closers.push(() => postgres.release());
  process.env.E2E_POSTGRES_URL = postgres.url;

  const port = await freePorts();
  // The hub, the sample sites and the simulator, in the order of their ports.
  const indexOf = (host: string) => (host.startsWith("id.") ? 0 : /^(studio|links)\./.test(host) ? 1 : 2);
  const proxy = await startTlsProxy(
    (host) => port + indexOf(host),
    (host) => (isHardened && [HARDENED_HUB, HARDENED_SITES][indexOf(host)]) || {},
  );
  closers.push(proxy.stop);
  const at = (host: string) => `https://${host}.localhost:${proxy.port}`;
  const settings = {
    ...(await hubSettings(port, at("id.foyer"), "foyer.localhost")),
    FOYER_SIMULATOR_URL: at("accounts"),
    FOYER_TERMS_URL: `${at("studio.foyer")}/terms`,
    APPLE_PRIVATE_KEY: generateKeyPairSync("ec", { namedCurve: "P-256" })
      .privateKey.export({ type: "pkcs8", format: "pem" })
      .toString(),
    NODE_EXTRA_CA_CERTS: proxy.certificateFile,
  };

  const hub = new Program(["dist/server.js"], settings);
  closers.push(() => hub.stop());
  await hub.printed(/"ready"/);
  const registration = new Program(
    ["dist/foyer.js", "sites", "create", "Links", "--host", "links.localhost"],
    settings,
  );
  const [siteKey] = /foyer_sk_[\w-]+/.exec((await registration.printed(/foyer_sk_[\w-]+\s/)).output)!;
  const surroundings = launchSurroundings({ ...settings, FOYER_SITE_KEY: siteKey });
  closers.push(() => surroundings.stop());
  await surroundings.printed(/^Ready/m);
  return { hub: at("id.foyer"), sibling: at("studio.foyer"), mapped: at("links") };
}

async function closeAll(): Promise<void> {
  for (let close; (close = closers.pop());) await close();
}

process.once("SIGINT", () => void closeAll().finally(() => process.exit(130)));
try {
  const network = await startNetwork();
  for (const [name, { programs, start }] of browsers) {
    const session = await start(findProgram(...programs)!);
    closers.push(session.close);
    const driver = new Driver(session);
    for (isHardened of [false, true]) {
      const title = `${name}${isHardened ? ", behind a proxy that adds security headers" : ""}`;
      try {
        await walk(driver, network, !isHardened);
        console.log(`✓ ${title}`);
      } catch (error) {
        console.error(
          `✗ ${title}, at ${await driver.url()}\n${await driver.evaluate("document.body.innerText")}\n`,
          error,
        );
        process.exitCode = 1;
        break;
      }
    }
  }
} finally {
  await closeAll();
}
