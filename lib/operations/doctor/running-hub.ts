import { config } from "@/lib/platform/config/config";
import { readEnvironment, type Environment } from "@/lib/platform/config/environment";
import { checkWithDatabase, checkWithoutDatabase, groupByCheck } from "./checks";
import type { Finding } from "@/lib/platform/config/finding";
import { validSettings } from "./settings";

/** The doctor's findings from inside a hub. It never throws, and takes at most 5 s. */
export async function diagnoseRunningHub(): Promise<Finding[]> {
  const examination = {
    environment: writtenSettings(),
    refused: new Set<string>(),
    // A simulated network's names are made up, so nothing beyond this machine is asked about them.
    offline: config().FOYER_SIMULATOR_URL !== undefined,
  };
  const findings = await Promise.all([checkWithoutDatabase(examination), checkWithDatabase(examination)]);
  return groupByCheck([validSettings(), ...findings.flat()]);
}

function writtenSettings(): Environment {
  try {
    return readEnvironment();
  } catch {
    // The file has become unreadable since the hub started.
    return process.env;
  }
}
