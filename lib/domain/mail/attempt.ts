import { setTimeout as sleep } from "node:timers/promises";
import { config } from "@/lib/platform/config/config";
import { unseal } from "@/lib/platform/crypto/seal";
import type { Mail } from "@/lib/platform/db/generated/client";
import { log } from "@/lib/platform/process/log";
import { shared } from "@/lib/platform/process/shared";
import { HOUR_MS, SECOND_MS } from "@/lib/platform/process/time";
import { mailContent } from "./compose";
import { classifySmtpFailure, explainSmtpFailure, PASSWORD_EXPOSED, type SmtpFailure } from "./failures";
import { noteAcceptedLogin, noteRefusedLogin, takeTurnToLogIn } from "./login-pause";
import { endLease, LEASE_MS, nextLookAt, nextTryOf, removeMail, renewLease } from "./queue";
import { SmtpSession } from "./smtp";
import { hasLogin } from "./smtp-url";

// At shutdown. Cutting off a mail that the server may already have means sending it again.
const GRACE_MS = 10 * SECOND_MS;
const WAITING_FOR_LOGIN =
  "Waiting, because the mail server refused the user or password in SMTP_URL (EAUTH).";
// "Closing the connection", and Microsoft's "too many connections".
const BUSY_REPLIES = [421, 432];

const exposure = shared("smtp-exposure", () => ({ loggedAt: -Infinity }));

/** One try at one leased mail. */
export class DeliveryAttempt {
  /** Whether the server, rather than this mail, is why it failed. */
  hasFoundNoRoom = false;
  /** Settles once the server has accepted the login, and never if it does not. */
  readonly loggedIn: Promise<void>;
  private readonly session: SmtpSession;
  private readonly cutOff = new AbortController();

  constructor(
    private readonly mail: Mail,
    private readonly url: string,
  ) {
    this.session = new SmtpSession(url);
    this.loggedIn = this.session.admitted.then(async () => {
      // A pause that outlives this runs out by itself.
      if (hasLogin(url)) await noteAcceptedLogin(url).catch(() => undefined);
    });
  }

  /** Never rejects: when the database fails, the lease runs out and the mail is tried again. */
  async run(): Promise<void> {
    const renewal = setInterval(() => void this.keepLease(), LEASE_MS / 3).unref();
    try {
      await this.deliver();
    } catch (error) {
      log().warn({ mailId: this.mail.id, error }, "the outcome of a delivery was not recorded");
    } finally {
      clearInterval(renewal);
    }
  }

  stop(): void {
    setTimeout(() => this.cutOff.abort(), this.session.isAdmitted ? GRACE_MS : 0).unref();
  }

  private async keepLease(): Promise<void> {
    if (!(await renewLease(this.mail).catch(() => true))) this.cutOff.abort();
  }

  private async deliver(): Promise<void> {
    const { mail } = this;
    const content = await unseal("mail", mail.sealedContent, mailContent);
    if (!content) {
      const reason = "Sealed with a secret that is not in FOYER_SECRET";
      return this.postpone(reason, nextTryOf(mail, { wasRefused: true }));
    }
    if (hasLogin(this.url) && !(await takeTurnToLogIn(this.url))) {
      const lastError = mail.lastError?.includes("EAUTH") ? mail.lastError : WAITING_FOR_LOGIN;
      return endLease(mail, { tries: mail.tries - 1, lastError, nextTryAt: nextLookAt(mail) });
    }

    const { MAIL_FROM, FOYER_ORIGIN } = config();
    try {
      await this.session.send({
        ...content,
        from: MAIL_FROM,
        to: { name: "", address: mail.recipient },
        // The same on every try, so that a mailbox can drop a duplicate.
        messageId: `<${mail.id}@${FOYER_ORIGIN.hostname}>`,
        headers: { "Auto-Submitted": "auto-generated" },
        signal: this.cutOff.signal,
      });
    } catch (error) {
      if (this.cutOff.signal.aborted) return await endLease(mail, { nextTryAt: new Date() });
      return await this.recordFailure(classifySmtpFailure(error));
    } finally {
      if (this.session.hasExposedPassword) warnOfExposedPassword();
    }
    await this.recordSuccess();
  }

  /** Outlasts a database that is away for a moment, since a row that stays is sent again. */
  private async recordSuccess(): Promise<void> {
    for (;;) {
      try {
        return await removeMail(this.mail);
      } catch {
        await sleep(SECOND_MS, undefined, { signal: this.cutOff.signal });
      }
    }
  }

  private async recordFailure(failure: SmtpFailure): Promise<void> {
    const { kind, codes, replyCode } = failure;
    this.hasFoundNoRoom = !this.session.isAdmitted || BUSY_REPLIES.includes(replyCode);
    if (kind === "login") {
      const nextLoginAt = await noteRefusedLogin(this.url);
      log().warn({ nextLoginAt }, "mail waits, so that refused logins do not lock the account");
    }
    const explanation = explainSmtpFailure(failure);
    const nextTryAt = kind === "recipient" ? null : nextTryOf(this.mail, { wasRefused: replyCode > 0 });
    await this.postpone(explanation ? `${explanation.cause} ${explanation.fix}` : codes, nextTryAt);
  }

  private async postpone(lastError: string, nextTryAt: Date | null): Promise<void> {
    const { id: mailId, tries } = this.mail;
    log().warn({ mailId, tries, reason: lastError, nextTryAt }, "mail was not delivered");
    await endLease(this.mail, { lastError, nextTryAt });
  }
}

function warnOfExposedPassword(): void {
  if (Date.now() - exposure().loggedAt < HOUR_MS) return;
  exposure().loggedAt = Date.now();
  log().warn({ fix: PASSWORD_EXPOSED.fix }, PASSWORD_EXPOSED.cause);
}
