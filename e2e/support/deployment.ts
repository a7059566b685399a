import { SIMULATED_CREDENTIALS } from "@/demo/settings";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { createDatabase } from "./demo";
import { inProject, Program, type Settings } from "./program";

/** For a hub that the demo does not start. Its surroundings take the next two ports. */
export async function hubSettings(port: number, origin: string, parentDomain: string): Promise<Settings> {
  return {
    ...SIMULATED_CREDENTIALS,
    PORT: String(port),
    FOYER_ORIGIN: origin,
    FOYER_COOKIE_DOMAIN: parentDomain,
    FOYER_SECRET: randomToken(),
    FOYER_SIMULATOR_URL: `http://accounts.localhost:${port + 2}`,
    FOYER_TRUSTED_PROXIES: "127.0.0.1",
    DATABASE_URL: await createDatabase(),
  };
}

export function launchSurroundings(settings: Settings) {
  const command = ["node_modules/tsx/dist/cli.mjs", "--tsconfig", inProject("tsconfig.json")];
  return new Program([...command, inProject("e2e/support/surroundings.ts")], settings);
}
