import { config } from "@/lib/config/config";
import { smtpTransport } from "@/lib/mail/delivery";
import { isSound, mayReach, skippedForSettings, skippedOffline, type Examination } from "./examination";
import { codeOf, findingsOf, type Finding } from "./finding";

const { ok, warning, error, unknown } = findingsOf("smtp");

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
  const url = new URL(SMTP_URL);
  if (!mayReach(examination, url.hostname)) return [skippedOffline("smtp", "The mail server")];

  try {
    await smtpTransport(SMTP_URL).verify();
  } catch (failure) {
    // The host is not named: an unescaped password can end up being parsed as the host.
    const code = codeOf(failure);
    return [
      code === "EAUTH"
        ? error(
            "The mail server refuses the user or password in SMTP_URL.",
            "Correct them. Percent-encode characters such as @ : / # ? and % in both.",
          )
        : error(
            `No mail server answers at SMTP_URL (${code}).`,
            "Check the host and port. Use smtps:// for port 465 and smtp:// for 587 or 25, with a valid certificate. Many hosts block port 25.",
          ),
    ];
  }
  const accepted = ok(`The mail server accepts the connection${url.username ? " and the login" : ""}.`);
  if (FOYER_SIMULATOR_URL) return [accepted];
  return [
    accepted,
    unknown(
      "No mail was sent, so it is not known whether mail from MAIL_FROM reaches inboxes.",
      "Publish SPF and DKIM records for its domain, then ask for a password reset of your own.",
    ),
  ];
}
