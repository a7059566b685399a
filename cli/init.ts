import { lstatSync, writeFileSync } from "node:fs";
import type { Command } from "commander";
import type { Environment } from "@/lib/platform/config/environment";
import { isPrivateName } from "@/lib/domain/providers/doctor";
import { consoleValues, type ConsoleValues } from "./init-consoles";
import { firstAdminCommand, WRITE_A_PASSWORD } from "@/lib/operations/doctor/first-admin";
import { StartupError } from "@/lib/platform/process/startup-error";
import { ask } from "./init-questions";
import { formatSettings, requireValid, settingsFor, type Answers } from "./init-settings";
import { report, table, type ReportOptions } from "./output";

const FILE = ".env";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("write .env for a new hub; with --domain or --origin it asks nothing")
    .option("--domain <domain>", "the parent domain of your sites, such as example.com")
    .option("--origin <url>", "the hub (default: https://id.DOMAIN)")
    .option("--name <name>", "the network's name, shown on pages and in mail")
    .option("--port <port>", "where the hub listens (default: 3000)")
    .option("--trusted-proxies <addresses>", "the TLS proxy's addresses (default: this machine)")
    .option("--database-url <url>", "an external PostgreSQL (default: the embedded one)")
    .option("--google-client-id <id>", "of an OAuth client of type Web application")
    .option("--google-client-secret <secret>", "of the same client")
    .option("--apple-client-id <id>", "the Services ID")
    .option("--apple-team-id <id>", "from Membership details")
    .option("--apple-key-id <id>", "of the Sign in with Apple key")
    .option("--apple-key-file <file>", "that key's .p8 file")
    .option("--smtp-url <url>", "such as smtps://USER:PASSWORD@mail.example.com")
    .option("--mail-from <sender>", "the sender of mail (default: no-reply@DOMAIN)")
    .option("--json", "print the result as JSON")
    .action(init);
}

async function init({ json, ...flags }: Answers & ReportOptions): Promise<void> {
  if (lstatSync(FILE, { throwIfNoEntry: false })) throw exists();
  // An unset shell variable makes an empty flag.
  const given: Answers = Object.fromEntries(
    Object.entries<string>(flags).flatMap(([key, value]) => (value.trim() ? [[key, value.trim()]] : [])),
  );
  const settings = settingsFor(given.domain || given.origin ? given : await ask(given));
  requireValid(settings);
  write(formatSettings(settings));

  const hub = new URL(settings.FOYER_ORIGIN ?? "");
  const consoles = consoleValues(hub);
  const cookieDomain = settings.FOYER_COOKIE_DOMAIN ?? null;
  report(
    { json },
    { file: FILE, origin: hub.origin, cookieDomain, ...consoles, next: nextCommands(settings) },
    describe(hub, settings, consoles),
  );
}

function nextCommands({ SMTP_URL }: Environment): string[] {
  const commands = [firstAdminCommand({ hasMail: Boolean(SMTP_URL) }), "foyer start", "foyer doctor"];
  return commands.map((command) => `npx ${command}`);
}

function exists(): StartupError {
  return new StartupError(`${FILE} exists and is left as it is. Edit it, or move it away to start afresh.`);
}

function write(text: string): void {
  try {
    writeFileSync(FILE, text, { flag: "wx", mode: 0o600, flush: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === "EEXIST"
      ? exists()
      : new StartupError(`${FILE} cannot be written in this folder (${code}).`);
  }
}

function describe(hub: URL, settings: Environment, { google, apple }: ConsoleValues): string {
  const rows = (...pairs: string[][]): string => table(pairs.map((pair) => ["", ...pair]));
  const domain = settings.FOYER_COOKIE_DOMAIN;
  return [
    `Wrote ${FILE} with a fresh secret. The hub is ${hub.origin}, for ${domain ? `${domain} and its subdomains` : "that host alone"}.`,
    isPrivateName(hub.hostname) &&
      `Google and Apple refuse ${hub.hostname}: use a domain of your own, or localhost for Google.`,
    "Google: at https://console.cloud.google.com/auth/clients make a client of type Web application.\n" +
      rows(...google.origins.map((origin) => ["Authorized JavaScript origin", origin]), [
        "Authorized redirect URI",
        google.redirectUri,
      ]),
    apple
      ? "Apple: at https://developer.apple.com/account/resources make an App ID, a Services ID and a key, each with Sign in with Apple.\n" +
        rows(
          ["Services ID: Domains and Subdomains", apple.domain],
          ["Services ID: Return URLs", apple.returnUrl],
          ["App ID: Server-to-Server Notification Endpoint", apple.notificationUrl],
        )
      : "Apple does not accept localhost, so there is nothing to register.",
    !(settings.GOOGLE_OAUTH_CLIENT_ID && settings.APPLE_CLIENT_ID && settings.SMTP_URL) &&
      `Fill in the credentials that ${FILE} still lacks.`,
    hub.protocol === "https:" && `Have a TLS proxy send ${hub.origin} to 127.0.0.1:${settings.PORT}.`,
    settings.SMTP_URL?.includes("requireTLS=true") &&
      "SMTP_URL has requireTLS=true, so that its password is never sent in clear.",
    !settings.SMTP_URL && `Without SMTP_URL, the first admin needs a password. ${WRITE_A_PASSWORD}`,
    `Next:\n${nextCommands(settings)
      .map((command) => `  ${command}`)
      .join("\n")}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}
