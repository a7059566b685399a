import { createServer } from "node:http";
import path from "node:path";
import { loadConfig } from "@/lib/platform/config/config";
import { openDatabase } from "@/lib/platform/db/open";
import { freePort, listen } from "@/lib/platform/process/listen";
import { StartupError } from "@/lib/platform/process/startup-error";
import { startHubProcess } from "./hub-process";
import { startInbox } from "./inbox/inbox";
import { refuseRealDatabase } from "./own-database";
import { simulateProvidersFor, withInbox } from "./providers";
import { addSampleData, ADMIN_PERSONA, mappedSiteKey } from "./sample-data";
import {
  demoAddresses,
  demoDataDir,
  demoEnvironment,
  demoPort,
  ownSettings,
  type DemoAddresses,
} from "./settings";
import { createSampleSites } from "./sites/sites";

const PARENT_CHECK_MS = 500;

/** Runs the demo network until it is told to stop. */
export async function runDemo({ dev }: { dev: boolean }): Promise<void> {
  const own = ownSettings();
  const addresses = demoAddresses(demoPort(own));
  const { port } = addresses;
  for (const offset of [0, 1, 2]) await freePort(port + offset);
  await refuseRealDatabase(own);

  const dataDir = demoDataDir(own);
  const inbox = await startInbox({ smtpPort: 0, directory: path.join(dataDir, "inbox") });
  const environment = demoEnvironment(own, inbox.smtpPort);
  const settings = loadConfig(environment);

  async function serveSurroundings(): Promise<void> {
    const simulator = await simulateProvidersFor(
      settings,
      addresses.simulator,
      path.join(dataDir, "simulator"),
    );
    const sites = createSampleSites({
      hubOrigin: addresses.hub,
      hubInternalUrl: `http://127.0.0.1:${port}`,
      siteKey: mappedSiteKey(),
    });
    await listen(createServer({ maxHeaderSize: 64 * 1024 }, sites), port + 1, "127.0.0.1");
    await listen(createServer(withInbox(simulator, inbox.listener)), port + 2, "127.0.0.1");
  }

  const stopped = whenToldToStop();
  // Opened first, so that the sample data goes in while the hub is loading.
  const closeDatabase = await openDatabase();
  const hub = startHubProcess(environment, dev);
  try {
    const started = await Promise.allSettled([addSampleData(), serveSurroundings(), hub.ready]);
    // Not before the hub has connected, or the embedded server would stop.
    await closeDatabase();
    for (const part of started) if (part.status === "rejected") throw part.reason;

    if (await hub.ready) console.log(describe(addresses));
    const hubEnded = hub.exited.then(() => "hub ended");
    if ((await Promise.race([stopped, hubEnded])) === "hub ended")
      throw new StartupError("The hub has stopped, so the demo does too.");
  } finally {
    await hub.stop();
    await inbox.close();
  }
}

/** npm passes no signal on when it is killed itself, so the loss of the parent counts too. */
function whenToldToStop(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, resolve);
    const parent = process.ppid;
    if (process.env.npm_lifecycle_event)
      setInterval(() => process.ppid !== parent && resolve("orphaned"), PARENT_CHECK_MS).unref();
  });
}

function describe({ hub, simulator, inbox, site }: DemoAddresses): string {
  const start = `${site("studio.foyer.localhost")}/compose?draft=42`;
  return `
  Hub                 ${hub}
  Siblings            ${site("studio.foyer.localhost")}
                      ${site("shop.foyer.localhost")} (or any other subdomain)
  Mapped site         ${site("links.localhost")} (also www.links.localhost)
  Admin console       ${hub}/admin (sign in as ${ADMIN_PERSONA})
  Sign-in providers   ${simulator} (a simulator)
  Inbox               ${inbox}

Ready. Open ${start} in Chrome, Edge or Firefox. Ctrl-C stops everything.`;
}
