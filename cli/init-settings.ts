import { randomBytes } from "node:crypto";
import path from "node:path";
import { Option } from "commander";
import { getDomain } from "tldts";
import { parseSettings } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";
import { parseEnvironmentFile, type Environment } from "@/lib/platform/config/environment";
import type { AskedSetting } from "@/lib/domain/providers/set-up";
import { SET_UPS } from "@/lib/domain/providers/set-ups";
import { findSmtpSlips, leavesTlsOpen } from "@/lib/domain/mail/smtp-url";
import { StartupError } from "@/lib/platform/process/startup-error";

export interface Answers {
  domain?: string;
  origin?: string;
  name?: string;
  port?: string;
  trustedProxies?: string;
  databaseUrl?: string;
  smtpUrl?: string;
  mailFrom?: string;
  /** The providers' answers, each under its `answerKey`. */
  [key: string]: string | undefined;
}

export const answerKey = ({ flag }: AskedSetting): string => new Option(flag).attributeName();

const DEFAULT_PORT = "3000";
const COMMENTS: Environment = {
  FOYER_ORIGIN: "Foyer's settings. docs/settings.md has the rest, and foyer doctor checks them.",
  FOYER_SECRET: "Keep a copy with your backups.",
  PORT: "Where the hub listens, and whose X-Forwarded-* headers it believes.",
  DATABASE_URL: "Empty: an embedded PostgreSQL in .foyer/",
  ...Object.fromEntries(SET_UPS.map(({ asks, comment }) => [asks[0].setting, comment])),
  SMTP_URL:
    "Password sign-up and reset need mail, such as smtps://USER:PASSWORD@mail.example.com\n# or smtp://USER:PASSWORD@mail.example.com:587?requireTLS=true",
};

/** People paste URLs where a domain is asked for. */
function bareDomain(domain: string): string {
  const url = URL.parse(domain.includes("://") ? domain : `https://${domain.replace(/^\*?\./, "")}`);
  if (!url || !/^[\w.-]+$/.test(url.hostname) || url.username) {
    throw new StartupError("The domain must be a name such as example.com.");
  }
  return url.hostname.replace(/\.$/, "");
}

export function defaultOrigin({ domain = "", port = DEFAULT_PORT }: Answers): string {
  const name = bareDomain(domain);
  if (name === "localhost") return `http://localhost:${port}`;
  return isLocalhost(name) ? `http://id.${name}:${port}` : `https://id.${name}`;
}

/** The hub's parent, unless browsers refuse cookies for it. */
function parentDomainOf(hostname: string): string | undefined {
  const parent = hostname.slice(hostname.indexOf(".") + 1);
  return [parent, hostname].find((name) => getDomain(name, { allowPrivateDomains: true }) !== null);
}

function requiringTls(smtpUrl: string): string {
  if (!leavesTlsOpen(smtpUrl)) return smtpUrl;
  return smtpUrl.replace(/^[^#]*/, (url) => `${url}${url.includes("?") ? "&" : "?"}requireTLS=true`);
}

function providerSettings(answers: Answers): Environment {
  return Object.fromEntries(
    SET_UPS.flatMap(({ asks }) => asks).map((asked) => {
      const answer = answers[answerKey(asked)];
      return [asked.setting, answer && asked.isPath ? path.resolve(answer) : answer];
    }),
  );
}

/** The settings that the answers stand for, in the order in which they are written. */
export function settingsFor(answers: Answers): Environment {
  const origin = answers.origin ?? defaultOrigin(answers);
  const url = URL.parse(origin);
  const isDirect = url?.protocol === "http:";
  const domain = answers.domain ? bareDomain(answers.domain) : parentDomainOf(url?.hostname ?? "");
  return {
    FOYER_ORIGIN: origin,
    FOYER_COOKIE_DOMAIN: domain === "localhost" ? undefined : domain,
    FOYER_NAME: answers.name,
    FOYER_SECRET: randomBytes(32).toString("hex"),
    PORT: answers.port ?? (isDirect ? url.port || "80" : DEFAULT_PORT),
    FOYER_TRUSTED_PROXIES: answers.trustedProxies ?? (isDirect ? undefined : "127.0.0.1,::1"),
    DATABASE_URL: answers.databaseUrl,
    ...providerSettings(answers),
    SMTP_URL: answers.smtpUrl && requiringTls(answers.smtpUrl),
    MAIL_FROM: answers.mailFrom ?? (answers.smtpUrl && `no-reply@${domain ?? url?.hostname}`),
  };
}

/** Refuses what the hub would refuse at start, and credentials that cannot work. */
export function requireValid(settings: Environment): void {
  const slips = [
    ...SET_UPS.flatMap((setUp) => setUp.findSlips?.(settings) ?? []),
    ...findSmtpSlips(settings.SMTP_URL),
  ];
  const problems = [
    ...parseSettings(settings).problems.map(({ setting, fix }) => `${setting} ${fix}`),
    ...slips.map(({ cause, fix }) => `${cause} ${fix}`),
  ];
  if (problems.length > 0) throw new StartupError(problems.join("\n"));
}

export function formatSettings(settings: Environment): string {
  const lines = Object.entries(settings).map(([name, value = ""]) => {
    const comment = COMMENTS[name];
    return `${comment ? `\n# ${comment}\n` : ""}${assignment(name, value)}\n`;
  });
  return lines.join("").trimStart();
}

/** `.env` has no escapes, so the quotes are chosen by what reads back unchanged. */
function assignment(name: string, value: string): string {
  const quotes = /^[\w.,:/@=-]*$/.test(value)
    ? [""]
    : ["'", '"', "`"].filter((quote) => !value.includes(quote));
  const line = quotes
    .map((quote) => `${name}=${quote}${value}${quote}`)
    .find((text) => parseEnvironmentFile(Buffer.from(text))[name] === value);
  if (line === undefined || /\p{Cc}/u.test(value)) {
    throw new StartupError(
      `${name} cannot be written to .env: it holds a control character or every kind of quote.`,
    );
  }
  return line;
}
