import { writeCounts } from "@/lib/domain/audit/counts";
import { config } from "@/lib/platform/config/config";
import { findCutValues } from "@/lib/platform/config/environment";
import { notices } from "@/lib/platform/db/notices";
import { openDatabase } from "@/lib/platform/db/open";
import { deliverDueMail } from "@/lib/domain/mail/delivery";
import { PASSWORD_AT_RISK } from "@/lib/domain/mail/failures";
import { endLoginPause } from "@/lib/domain/mail/login-pause";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { leavesTlsOpen } from "@/lib/domain/mail/smtp-url";
import { revokeDueAppleGrants } from "@/lib/domain/providers/apple/revocations";
import { providers } from "@/lib/domain/providers/registry";
import { log } from "@/lib/platform/process/log";
import { repeat } from "@/lib/platform/process/repeat";
import { shared } from "@/lib/platform/process/shared";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "@/lib/platform/process/time";
import { writeActivity } from "@/lib/domain/sessions/activity";
import { deleteExpiredRows } from "./clean-up";
import { goQuietIfIdle, unlessQuiet } from "./quiet";
import { resealStoredSecrets } from "./reseal";

export interface Services {
  stop(): Promise<void>;
}

const running = shared("services", (): { services?: Promise<Services> } => ({}));

export function areServicesStarted(): boolean {
  return running().services !== undefined;
}

/** Everything of the hub but HTTP: the database, change notices and background jobs. Once per process. */
export function startServices(): Promise<Services> {
  return (running().services ??= start());
}

async function start(): Promise<Services> {
  log().level = config().FOYER_LOG_LEVEL;
  explainWhatIsOff();
  warnOfRiskySettings();
  const closeDatabase = await openDatabase();
  await notices().start();
  // A pause that outlives this runs out by itself.
  if (canSendMail()) await endLoginPause().catch(() => undefined);

  const mail = repeat("mail", SECOND_MS, unlessQuiet(deliverDueMail));
  const wakeMail = (): void => mail.wake();
  notices().on("mail", wakeMail);
  const jobs = [
    mail,
    repeat("apple-revocations", 2 * SECOND_MS, unlessQuiet(revokeDueAppleGrants)),
    repeat("counts", 30 * SECOND_MS, writeCounts),
    repeat("clean-up", 10 * MINUTE_MS, unlessQuiet(deleteExpiredRows)),
    repeat("reseal", DAY_MS, unlessQuiet(reseal)),
    repeat("quiet", SECOND_MS, goQuietIfIdle),
  ];

  return {
    async stop() {
      notices().off("mail", wakeMail).stop();
      await Promise.allSettled([...jobs.map((job) => job.stop()), writeActivity(), writeCounts()]);
      await closeDatabase();
      running().services = undefined;
    },
  };
}

async function reseal(stop: AbortSignal): Promise<void> {
  if (config().FOYER_SECRET.length === 1) return;
  const counts = await resealStoredSecrets(stop);
  if (stop.aborted) return;
  log().info(counts, "stored secrets are sealed with the newest FOYER_SECRET");
  if (counts.unreadable > 0) log().warn(counts, "no FOYER_SECRET opens some stored values; run foyer doctor");
}

function warnOfRiskySettings(): void {
  const isPasswordAtRisk = leavesTlsOpen(config().SMTP_URL);
  for (const { cause, fix } of [...findCutValues(), ...(isPasswordAtRisk ? [PASSWORD_AT_RISK] : [])])
    log().warn({ fix }, cause);
}

function explainWhatIsOff(): void {
  if (!canSendMail()) {
    log().warn("SMTP_URL is not set, so password sign-up, password reset, email change and all mail are off");
  }
  for (const { name, isWanted, missingSettings: missing } of providers()) {
    if (isWanted && missing.length > 0) log().warn({ missing }, `the ${name} button is disabled`);
  }
  if (config().FOYER_SIMULATOR_URL) log().warn("FOYER_SIMULATOR_URL is set, so the providers are simulated");
}
