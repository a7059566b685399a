import { loadConfig } from "@/lib/platform/config/config";
import { readEnvironment, type Environment } from "@/lib/platform/config/environment";
import { openDatabase } from "@/lib/platform/db/open";
import { currentSites } from "@/lib/domain/network/directory";
import { log } from "@/lib/platform/process/log";

const ONLY_A_HUB_HAS = ["FOYER_SECRET", "FOYER_SECRET_FILE", "DATABASE_URL", "DATABASE_URL_FILE"];

/** A site's developer sets FOYER_ORIGIN too, so that alone does not make a hub. */
function describesHub(environment: Environment): boolean {
  return Boolean(environment.FOYER_ORIGIN) && ONLY_A_HUB_HAS.some((name) => environment[name]);
}

/** The hub's settings. Where there are none but a demo has run, commands act on the demo. */
export async function commandEnvironment(): Promise<Environment> {
  const environment = readEnvironment();
  const { demoPortIn, existingDemoEnvironment } = await import("@/demo/settings");
  const origin = environment.FOYER_ORIGIN;
  const port = demoPortIn(origin);
  // The demo may have been given a secret or a database too, but it ignores a .env that holds a hub.
  if (describesHub(port ? readEnvironment(".env", {}) : environment)) return environment;

  const demo = existingDemoEnvironment(port);
  if (demo && origin && !port)
    console.error("Acting on the demo: FOYER_ORIGIN names another hub, but its FOYER_SECRET is not set.");
  return demo ?? environment;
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
