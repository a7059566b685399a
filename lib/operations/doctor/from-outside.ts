import { config } from "@/lib/platform/config/config";
import { parseDatabaseAddress } from "@/lib/platform/config/database-address";
import type { Environment } from "@/lib/platform/config/environment";
import { connect, disconnect } from "@/lib/platform/db/client";
import {
  hasEmbeddedDatabase,
  startEmbeddedPostgres,
  type EmbeddedPostgres,
} from "@/lib/platform/db/embedded";
import { locateDatabase, type Database } from "@/lib/platform/db/locate";
import { checkWithDatabase, checkWithoutDatabase, groupByCheck } from "./checks";
import { unusableDatabase } from "./database";
import {
  isSound,
  mayReach,
  skippedForSettings,
  skippedOffline,
  type Examination,
} from "@/lib/platform/config/examination";
import { codeOf, findingsOf, type Finding } from "@/lib/platform/config/finding";
import { loadSoundSettings } from "./settings";

const { warning, error } = findingsOf("database");

const CONNECTIONS = 4;

/** The doctor's findings for settings that may be wrong, whether or not their hub runs. It changes no data. */
export async function diagnoseFromOutside(
  environment: Environment,
  { offline = false } = {},
): Promise<Finding[]> {
  const { findings, refused } = loadSoundSettings(environment);
  const examination = {
    environment,
    refused,
    offline: offline || Boolean(environment.FOYER_SIMULATOR_URL?.trim()),
  };
  const others = await Promise.all([checkWithoutDatabase(examination), visitDatabase(examination)]);
  return groupByCheck([...findings, ...others.flat()]);
}

async function visitDatabase(examination: Examination): Promise<Finding[]> {
  if (!isSound(examination, "DATABASE_URL")) return [skippedForSettings("database", "The database")];
  const { DATABASE_URL, DATABASE_DIRECT_URL, FOYER_DATA_DIR } = config();
  if (DATABASE_URL) {
    const isInReach = [DATABASE_URL, DATABASE_DIRECT_URL ?? DATABASE_URL]
      .map((url) => parseDatabaseAddress(url).host)
      .every((host) => host.startsWith("/") || mayReach(examination, host));
    if (!isInReach) return [skippedOffline("database", "The database")];
    return checkAt(examination, DATABASE_URL, DATABASE_DIRECT_URL);
  }

  let embedded: EmbeddedPostgres;
  try {
    if (!hasEmbeddedDatabase(FOYER_DATA_DIR)) {
      return [
        warning(
          `DATABASE_URL is not set, and ${FOYER_DATA_DIR} holds no embedded database yet.`,
          "Run foyer start, which makes one. If this hub has run before, use its folder or its FOYER_DATA_DIR.",
        ),
      ];
    }
    embedded = await startEmbeddedPostgres(FOYER_DATA_DIR);
  } catch (failure) {
    return [
      error(
        `The embedded database in ${FOYER_DATA_DIR} cannot be opened (${codeOf(failure)}).`,
        "Run foyer doctor as the hub's user, and read postgres/server.log in that folder.",
      ),
    ];
  }
  return checkAt(examination, embedded.url).finally(() => embedded.release());
}

async function checkAt(examination: Examination, url: string, directUrl?: string): Promise<Finding[]> {
  let database: Database;
  try {
    database = await locateDatabase(url, directUrl);
  } catch (failure) {
    return [unusableDatabase(parseDatabaseAddress(url), failure)];
  }
  connect(database, CONNECTIONS);
  return checkWithDatabase(examination).finally(disconnect);
}
