import { setTimeout as sleep } from "node:timers/promises";
import { config } from "@/lib/platform/config/config";
import { areServicesStarted } from "@/lib/operations/runtime/services";
import {
  classifySmtpFailure,
  explainSmtpFailure,
  PASSWORD_AT_RISK,
  PASSWORD_EXPOSED,
  type SmtpFailure,
} from "@/lib/domain/mail/failures";
import { noteAcceptedLogin, noteRefusedLogin, takeTurnToLogIn } from "@/lib/domain/mail/login-pause";
import { SmtpSession } from "@/lib/domain/mail/smtp";
import { findSmtpSlips, hasLogin, leavesTlsOpen } from "@/lib/domain/mail/smtp-url";
import { SECOND_MS } from "@/lib/platform/process/time";
import {
  CHECK_TIMEOUT_MS,
  isSound,
  mayReach,
  skippedForSettings,
  skippedOffline,
  type Examination,
} from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { ok, warning, error, unknown } = findingsOf("smtp");

const PATIENCE_MS = CHECK_TIMEOUT_MS - 300;
// Longer than the check, because servers delay the refusal of a login, and a hub must hear of it.
const CONNECTION_LIMIT_MS = 30 * SECOND_MS;
const IMPLICIT_TLS_PORT = "465";

/** Connects and logs in. It sends no mail. */
export async function checkSmtp(examination: Examination): Promise<Finding[]> {
  if (!isSound(examination, "SMTP_URL")) return [skippedForSettings("smtp", "The mail server")];
  const { SMTP_URL, FOYER_SIMULATOR_URL } = config();
  if (!SMTP_URL) {
    return [
      warning(
        "SMTP_URL is not set, so password sign-up, password reset, email change and all mail are off.",
        "Set SMTP_URL, such as smtps://USER:PASSWORD@mail.example.com, and MAIL_FROM.",
      ),
    ];
  }
  const slips = findSmtpSlips(SMTP_URL);
  if (slips.length > 0) return slips.map(({ cause, fix }) => error(cause, fix));
  const url = new URL(SMTP_URL);
  const atRisk = leavesTlsOpen(SMTP_URL) ? [warning(PASSWORD_AT_RISK.cause, PASSWORD_AT_RISK.fix)] : [];
  if (!mayReach(examination, url.hostname)) return [skippedOffline("smtp", "The mail server"), ...atRisk];

  const session = new SmtpSession(SMTP_URL);
  const visit =
    areServicesStarted() && hasLogin(SMTP_URL) ? visitInTurn(session, SMTP_URL) : tryVisit(session);
  const failure = await Promise.race([visit, sleep(PATIENCE_MS, "slow" as const, { ref: false })]);
  if (failure === "slow") return [slowness(url, session), ...atRisk];
  if (failure) {
    const { cause = "The mail server refuses the hub.", fix = "Its log says why." } =
      explainSmtpFailure(failure) ?? {};
    return [error(cause, fix)];
  }

  const findings = [
    ok(`The mail server accepts the connection${session.hasSentLogin ? " and the login" : ""}.`),
  ];
  if (session.hasExposedPassword) findings.push(warning(PASSWORD_EXPOSED.cause, PASSWORD_EXPOSED.fix));
  else findings.push(...atRisk);
  if (hasLogin(SMTP_URL) && !session.hasSentLogin) {
    findings.push(
      warning(
        "The mail server offers no login, so the user and password in SMTP_URL are not used.",
        "Use its port for submission, 587 or 465. If it relays for this machine without them, remove them.",
      ),
    );
  }
  if (FOYER_SIMULATOR_URL) return findings;
  return [
    ...findings,
    unknown(
      "No mail was sent, so it is not known whether mail from MAIL_FROM reaches inboxes.",
      "Publish SPF and DKIM records for its domain, then ask for a password reset of your own.",
    ),
  ];
}

type Failure = Pick<SmtpFailure, "kind" | "codes">;

function tryVisit(session: SmtpSession): Promise<Failure | undefined> {
  return session.verify(CONNECTION_LIMIT_MS).then(() => undefined, classifySmtpFailure);
}

/** The console runs this check at every view, so inside a hub it keeps to the pause after a refused login. */
async function visitInTurn(session: SmtpSession, url: string): Promise<Failure | undefined> {
  if (!(await takeTurnToLogIn(url))) return { kind: "login", codes: "at the last try" };
  const failure = await tryVisit(session);
  if (!failure) await noteAcceptedLogin(url);
  else if (failure.kind === "login") await noteRefusedLogin(url);
  return failure;
}

function slowness({ protocol, port }: URL, { isGreeted }: SmtpSession): Finding {
  if (!isGreeted && protocol === "smtp:" && port === IMPLICIT_TLS_PORT) {
    return error(
      "The mail server does not greet, because port 465 waits for TLS first.",
      "Begin SMTP_URL with smtps://.",
    );
  }
  return warning(
    `The mail server did not ${isGreeted ? "finish answering" : "greet"} within the 5 s of this check.`,
    "The hub waits for minutes, so a slow server still gets its mail. If none arrives, check the host, the port and the firewall, and whether the port needs smtps://.",
  );
}
