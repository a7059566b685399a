import { z } from "zod";

export interface Explanation {
  cause: string;
  fix: string;
}

const TRUST_IT =
  "Add ?tls.caFile=/path/to/certificate.pem to SMTP_URL, or start Node with NODE_EXTRA_CA_CERTS.";
const OR_SKIP_IT = "For a relay on this machine, ?tls.rejectUnauthorized=false in SMTP_URL skips the check.";

/** What an operator can mend. No text names the host: an unescaped password can end up being parsed as one. */
const EXPLANATIONS = {
  unreachable: {
    cause: "No mail server answers at SMTP_URL",
    fix: "Check the host and port. Use smtps:// for port 465 and smtp:// for 587 or 25. Many hosts block port 25.",
  },
  "turned-away": {
    cause: "The mail server turns the hub away",
    fix: "Its log says why. It may limit connections, or refuse this machine's address or the hub's name, which ?name=HOST in SMTP_URL replaces.",
  },
  "untrusted-certificate": {
    cause: "The mail server's certificate is self-signed, or from an authority that is not trusted",
    fix: `${TRUST_IT} ${OR_SKIP_IT}`,
  },
  "misnamed-certificate": {
    cause: "The mail server's certificate is for another name than the host in SMTP_URL",
    fix: `Use that name as the host, or add ?tls.servername=NAME to SMTP_URL. ${OR_SKIP_IT}`,
  },
  "expired-certificate": {
    cause: "The mail server's certificate has expired or is not valid yet",
    fix: `Renew it, and check this machine's clock. ${OR_SKIP_IT}`,
  },
  "unreadable-ca-file": {
    cause: "The file that tls.caFile names in SMTP_URL cannot be read",
    fix: "Check its path, and that the hub's user may read it.",
  },
  "no-implicit-tls": {
    cause: "SMTP_URL begins with smtps://, but its port does not begin with TLS",
    fix: "Use port 465, or keep the port and write smtp:// with ?requireTLS=true.",
  },
  "no-starttls": {
    cause: "The mail server does not start TLS, so neither the password nor any mail is sent",
    fix: "Use a port with STARTTLS, usually 587, or smtps:// with 465. If the server has no TLS and the network is yours, put requireTLS=false in SMTP_URL.",
  },
  "failed-handshake": {
    cause: "The hub and the mail server cannot agree on TLS",
    fix: "Have the server offer TLS 1.2 or later, and ask for no client certificate.",
  },
  login: {
    cause: "The mail server refuses the user or password in SMTP_URL",
    fix: "Correct them, and percent-encode characters such as @ : / # ? and % in both. The provider may want an app password, or SMTP turned on for the account.",
  },
  sender: {
    cause: "The mail server refuses the sender",
    fix: "Set MAIL_FROM to an address that the login in SMTP_URL may send from, or verify its domain with the provider.",
  },
  relay: {
    cause: "The mail server refuses to relay the hub's mail",
    fix: "Put a user and password in SMTP_URL, or have the server relay for this machine. Its log says which rule refused.",
  },
  message: {
    cause: "The mail server refuses the message",
    fix: "Its log says why. Check that MAIL_FROM is verified with the provider, and that no quota is used up.",
  },
} satisfies Record<string, Explanation>;

/** `recipient` is the only one that is final. `deferred` is a server's "try later", such as greylisting. */
type FailureKind = keyof typeof EXPLANATIONS | "recipient" | "deferred";

export interface SmtpFailure {
  kind: FailureKind;
  /** Codes alone, such as `EENVELOPE 554 5.7.1 RCPT TO`. A server's words may quote an address or a link. */
  codes: string;
  /** The server's reply code, or 0 if it gave none. */
  replyCode: number;
}

const reportedError = z.object({
  message: z.string().catch(""),
  code: z.string().catch("ESMTP"),
  originalCode: z.string().catch(""),
  syscall: z.string().catch(""),
  command: z.string().catch(""),
  response: z.string().catch(""),
  responseCode: z.number().catch(0),
});
type ReportedError = z.infer<typeof reportedError>;

// RFC 3463: no such mailbox or domain, bad syntax, moved, null MX, disabled, and not ASCII.
const BAD_RECIPIENT_STATUS = /^5\.(1\.(1|2|3|6|10)|2\.1|6\.7)$/;
// RFC 5321's replies about a mailbox. Servers with no status codes use them for their own rules too.
const BAD_RECIPIENT_REPLIES = [501, 550, 551, 553];
const ABOUT_A_RULE =
  /relay|rcpthosts|auth|log ?in|denied|permit|allow|prohibit|block|listed|banned|spam|polic|quota|limit|exceed|too many|helo|ehlo|client|tls|spf|dns|verif/i;
const ABOUT_THE_SENDER = /sender|from address|mail from/i;

function statusOf(response: string): string | undefined {
  return /^\d{3}[ -]#?([45]\.\d{1,3}\.\d{1,3})\b/.exec(response)?.[1];
}

/** Servers put off most refusals until `RCPT`, so one there need not be about the recipient. */
function kindOfRefusedRecipient({ response, responseCode }: ReportedError): FailureKind {
  const words = response.replace(/\S+@\S+/g, "");
  const status = statusOf(response) ?? "5.0.0";
  if (ABOUT_THE_SENDER.test(words) || /^5\.1\.[78]$/.test(status)) return "sender";
  if (BAD_RECIPIENT_STATUS.test(status)) return "recipient";
  const isVague = /^5\.[015]\.0$/.test(status) && BAD_RECIPIENT_REPLIES.includes(responseCode);
  return isVague && !ABOUT_A_RULE.test(words) ? "recipient" : "relay";
}

function kindOfReply(error: ReportedError): FailureKind {
  const { code, command, responseCode } = error;
  if (command === "STARTTLS") return "no-starttls";
  if (code === "EAUTH" && responseCode !== 421) return "login";
  if (!["MAIL FROM", "RCPT TO", "DATA"].includes(command)) return "turned-away";
  if (responseCode < 500) return "deferred";
  // RFC 4954's "authentication required".
  if (responseCode === 530) return "relay";
  if (command === "RCPT TO") return kindOfRefusedRecipient(error);
  return command === "DATA" ? "message" : "sender";
}

function kindOf(error: ReportedError): FailureKind {
  const { code, originalCode, message, syscall, responseCode } = error;
  if (responseCode) return kindOfReply(error);
  if (code === "EAUTH") return "login";
  if (syscall === "open" || code === "EISDIR") return "unreadable-ca-file";
  if (originalCode === "ERR_TLS_CERT_ALTNAME_INVALID") return "misnamed-certificate";
  if (/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/.test(originalCode)) return "expired-certificate";
  if (/wrong version number|packet length too long/.test(message)) return "no-implicit-tls";
  if (originalCode.startsWith("ERR_SSL_") || originalCode === "EPROTO") return "failed-handshake";
  return /certificate/i.test(message) ? "untrusted-certificate" : "unreachable";
}

export function classifySmtpFailure(thrown: unknown): SmtpFailure {
  const error = reportedError.safeParse(thrown).data ?? reportedError.parse({});
  const { code, originalCode, responseCode, response, command } = error;
  const codes = [code, originalCode, responseCode, statusOf(response), command].filter(Boolean).join(" ");
  return { kind: kindOf(error), codes, replyCode: responseCode };
}

export function explainSmtpFailure({
  kind,
  codes,
}: Pick<SmtpFailure, "kind" | "codes">): Explanation | undefined {
  if (kind === "recipient" || kind === "deferred") return undefined;
  return { ...EXPLANATIONS[kind], cause: `${EXPLANATIONS[kind].cause} (${codes}).` };
}

const REQUIRE_TLS = "Add ?requireTLS=true to SMTP_URL, or use smtps:// with port 465.";

export const PASSWORD_AT_RISK: Explanation = {
  cause: "SMTP_URL does not require TLS, so its password is sent in clear whenever STARTTLS is not offered.",
  fix: REQUIRE_TLS,
};

export const PASSWORD_EXPOSED: Explanation = {
  cause: "The password in SMTP_URL is sent in clear, because the connection has no TLS (STARTTLS).",
  fix: `Turn TLS on at the mail server, or use a port that has it. ${REQUIRE_TLS} Then change the password.`,
};
