// A program: the simulator and the sample sites for a hub that the demo does not start. It takes the hub's settings.
import { createServer } from "node:http";
import { simulateProvidersFor } from "@/demo/providers";
import { createSampleSites } from "@/demo/sites/sites";
import { loadConfig } from "@/lib/platform/config/config";
import { listen } from "@/lib/platform/process/listen";

const settings = loadConfig();
const { PORT, FOYER_ORIGIN, FOYER_SIMULATOR_URL } = settings;
const sites = createSampleSites({
  hubOrigin: FOYER_ORIGIN.origin,
  hubInternalUrl: `http://127.0.0.1:${PORT}`,
  siteKey: process.env.FOYER_SITE_KEY ?? "",
});
await listen(createServer(sites), PORT + 1, "127.0.0.1");
await listen(
  createServer(await simulateProvidersFor(settings, FOYER_SIMULATOR_URL!.origin)),
  PORT + 2,
  "127.0.0.1",
);
console.log("Ready");
