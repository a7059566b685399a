import { loadConfig } from "@/lib/config/config";
import { readEnvironment, type Environment } from "@/lib/config/environment";
import { openDatabase } from "@/lib/db/open";
import { currentSites } from "@/lib/network/directory";
import { log } from "@/lib/process/log";

/** The hub's settings. Where there are none but a demo has run, commands act on the demo. */
export async function commandEnvironment(): Promise<Environment> {
  const environment = readEnvironment();
  if (environment.FOYER_ORIGIN) return environment;
  return (await import("@/demo/settings")).existingDemoEnvironment() ?? environment;
}

/** Runs a command on the hub's database, whether or not the hub is running. A running one hears of each change. */
export async function withHub<Result>(work: () => Promise<Result>): Promise<Result> {
  loadConfig(await commandEnvironment());
  log().level = "silent";
  const close = await openDatabase();
  try {
    await currentSites();
    return await work();
  } finally {
    await close();
  }
}
