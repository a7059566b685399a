import { checkGoogleEvents } from "@/lib/domain/providers/google/events-doctor";
import { providers } from "@/lib/domain/providers/registry";
import { checkAdmins } from "./admins";
import { checkChangeNotices, checkDatabase } from "./database";
import { bounded, isSound, type Examination } from "@/lib/platform/config/examination";
import type { Finding } from "@/lib/platform/config/finding";
import { checkLockedOut } from "./locked-out";
import { checkNames } from "./names";
import { checkOrigin, checkSecret } from "./origin-and-secret";
import { checkOutbox } from "./outbox";
import { checkProxy } from "./proxy";
import { checkVisitorAddresses } from "./proxy-in-front";
import { checkSiteHosts } from "./site-hosts";
import { checkSmtp } from "./smtp";
import { checkStoredSecrets } from "./stored-secrets";

/** Every check that needs no database, all at once. */
export async function checkWithoutDatabase(examination: Examination): Promise<Finding[]> {
  const findings = await Promise.all([
    bounded("settings", () => checkNames(examination.environment)),
    bounded("origin", () => checkOrigin(examination)),
    bounded("secret", () => checkSecret(examination)),
    ...providers().flatMap(({ id, checks }) => checks.map((check) => bounded(id, () => check(examination)))),
    bounded("smtp", () => checkSmtp(examination)),
    bounded("proxy", (signal) => checkProxy(examination, signal)),
  ]);
  return findings.flat();
}

/** Every check of the database behind `pool()`, all within one time limit. None writes to it. */
export async function checkWithDatabase(examination: Examination): Promise<Finding[]> {
  const database = checkDatabase();
  const once = (state: "isReachable" | "isCurrent", check: () => Promise<Finding[]>) => async () =>
    (await database.catch(() => undefined))?.[state] ? check() : [];
  const findings = await Promise.all([
    bounded("database", async () => (await database).findings),
    bounded("change notices", once("isReachable", checkChangeNotices)),
    isSound(examination, "FOYER_SECRET") ? bounded("secret", once("isCurrent", checkStoredSecrets)) : [],
    bounded("smtp", once("isCurrent", checkOutbox)),
    isSound(examination, "FOYER_ORIGIN") ? bounded("proxy", once("isCurrent", checkVisitorAddresses)) : [],
    bounded(
      "google events",
      once("isCurrent", () => checkGoogleEvents(examination)),
    ),
    bounded("providers", once("isCurrent", checkLockedOut)),
    bounded("admin", once("isCurrent", checkAdmins)),
    bounded(
      "sites",
      once("isCurrent", () => checkSiteHosts(examination)),
    ),
  ]);
  return findings.flat();
}

/** Keeps the findings of each check together, in the order in which the checks first appear. */
export function groupByCheck(findings: Finding[]): Finding[] {
  const checks = [...new Set(findings.map(({ check }) => check))];
  return checks.flatMap((name) => findings.filter(({ check }) => check === name));
}
