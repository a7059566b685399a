import { readFile } from "node:fs/promises";
import { isIPv4 } from "node:net";
import { createTransport, type SendMailOptions } from "nodemailer";
import { parseConnectionUrl, type LogEntry } from "nodemailer/lib/shared";
import { config } from "@/lib/platform/config/config";
import { MINUTE_MS } from "@/lib/platform/process/time";

// RFC 5321, section 4.5.3.2. A client that gives up sooner on the reply to a message sends it twice.
const TIME_LIMITS = {
  // nodemailer counts the wait for the greeting against this one too.
  connectionTimeout: 5 * MINUTE_MS,
  greetingTimeout: 5 * MINUTE_MS,
  socketTimeout: 10 * MINUTE_MS,
};

type Transport = ReturnType<typeof createTransport>;

/** RFC 5321 has a form of its own for a host that is an address. */
function greetingName(): string {
  const { hostname } = config().FOYER_ORIGIN;
  return isIPv4(hostname) ? `[${hostname}]` : hostname.replace(/^\[/, "[IPv6:");
}

/** One connection to the mail server, and how far it got. */
export class SmtpSession {
  isGreeted = false;
  isEncrypted = false;
  hasSentLogin = false;
  /** The server has accepted the connection and any login, so what it refuses from here on is the mail. */
  isAdmitted = false;
  /** Never settles for a session that fails before. */
  readonly admitted: Promise<void>;
  private admit?: () => void;
  private hasAskedForTls = false;

  constructor(private readonly url: string) {
    this.admitted = new Promise((resolve) => (this.admit = resolve));
  }

  get hasExposedPassword(): boolean {
    return this.hasSentLogin && !this.isEncrypted;
  }

  async send(message: SendMailOptions): Promise<void> {
    await (await this.open()).sendMail(message);
  }

  /** Connects and logs in, and sends no mail. */
  async verify(limitMs: number): Promise<void> {
    const limits = { connectionTimeout: limitMs, greetingTimeout: limitMs, socketTimeout: limitMs };
    await (await this.open(limits)).verify();
  }

  private async open(limits?: typeof TIME_LIMITS): Promise<Transport> {
    const options = parseConnectionUrl(this.url);
    this.isEncrypted = Boolean(options.secure);
    const { caFile, ...tls } = options.tls ?? {};
    if (typeof caFile === "string") tls.ca = await readFile(/* turbopackIgnore: true */ caFile);
    const ignore = (): void => undefined;
    return createTransport({
      name: greetingName(),
      ...TIME_LIMITS,
      ...options,
      ...limits,
      tls,
      pool: false,
      // The transcript is nodemailer's only report of a session's progress. None of it is logged.
      transactionLog: true,
      logger: {
        debug: (entry: LogEntry, line: unknown) => entry.tnx === "client" && this.noteCommand(String(line)),
        info: ignore,
        warn: ignore,
        error: ignore,
      },
    });
  }

  private noteCommand(line: string): void {
    this.isGreeted = true;
    if (line === "STARTTLS") this.hasAskedForTls = true;
    // The second greeting follows a finished handshake.
    if (line.startsWith("EHLO ") && this.hasAskedForTls) this.isEncrypted = true;
    if (line.startsWith("AUTH ")) this.hasSentLogin = true;
    if (line.startsWith("MAIL FROM:")) {
      this.isAdmitted = true;
      this.admit?.();
    }
  }
}
