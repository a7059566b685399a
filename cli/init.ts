import { lstatSync, writeFileSync } from "node:fs";
import type { Command } from "commander";
import type { Environment } from "@/lib/platform/config/environment";
import { isPrivateName } from "@/lib/domain/providers/doctor";
import { SET_UPS } from "@/lib/domain/providers/set-ups";
import { firstAdminCommand, WRITE_A_PASSWORD } from "@/lib/operations/doctor/first-admin";
import { StartupError } from "@/lib/platform/process/startup-error";
import { ask } from "./init-questions";
import { formatSettings, requireValid, settingsFor, type Answers } from "./init-settings";
import { report, table, type ReportOptions } from "./output";

const FILE = ".env";

export function addInitCommand(program: Command): void {
  const command = program
    .command("init")
    .description("write .env for a new hub; with --domain or --origin it asks nothing")
    .option("--domain <domain>", "the parent domain of your sites, such as example.com")
    .option("--origin <url>", "the hub (default: https://id.DOMAIN)")
    .option("--name <name>", "the network's name, shown on pages and in mail")
    .option("--port <port>", "where the hub listens (default: 3000)")
    .option("--trusted-proxies <addresses>", "the TLS proxy's addresses (default: this machine)")
    .option("--database-url <url>", "an external PostgreSQL (default: the embedded one)");
  for (const { flag, help } of SET_UPS.flatMap(({ asks }) => asks)) command.option(flag, help);
  command
    .option("--smtp-url <url>", "such as smtps://USER:PASSWORD@mail.example.com")
    .option("--mail-from <sender>", "the sender of mail (default: no-reply@DOMAIN)")
    .option("--json", "print the result as JSON")
    .action(init);
}

async function init({ json, ...flags }: Record<string, string> & ReportOptions): Promise<void> {
  if (lstatSync(FILE, { throwIfNoEntry: false })) throw exists();
  // An unset shell variable makes an empty flag.
  const given: Answers = Object.fromEntries(
    Object.entries<string>(flags).flatMap(([key, value]) => (value.trim() ? [[key, value.trim()]] : [])),
  );
  const settings = settingsFor(given.domain || given.origin ? given : await ask(given));
  requireValid(settings);
  write(formatSettings(settings));

  const hub = new URL(settings.FOYER_ORIGIN ?? "");
  const consoles = Object.fromEntries(SET_UPS.map((setUp) => [setUp.id, setUp.toRegister(hub).values]));
  const cookieDomain = settings.FOYER_COOKIE_DOMAIN ?? null;
  report(
    { json },
    { file: FILE, origin: hub.origin, cookieDomain, ...consoles, next: nextCommands(settings) },
    describe(hub, settings),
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

function refusalOf(hostname: string): string {
  const all = SET_UPS.map(({ name }) => name);
  const local = SET_UPS.flatMap(({ name, acceptsLocalhost }) => (acceptsLocalhost ? name : []));
  return `${all.join(" and ")} refuse ${hostname}: use a domain of your own, or localhost for ${local.join(" and ")}.`;
}

function describe(hub: URL, settings: Environment): string {
  const domain = settings.FOYER_COOKIE_DOMAIN;
  return [
    `Wrote ${FILE} with a fresh secret. The hub is ${hub.origin}, for ${domain ? `${domain} and its subdomains` : "that host alone"}.`,
    isPrivateName(hub.hostname) && refusalOf(hub.hostname),
    ...SET_UPS.map((setUp) => {
      const { advice, rows } = setUp.toRegister(hub);
      return rows.length > 0 ? `${advice}\n${table(rows.map((row) => ["", ...row]))}` : advice;
    }),
    "For other providers, see docs/providers.md.",
    !(SET_UPS.every(({ asks }) => settings[asks[0].setting]) && settings.SMTP_URL) &&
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
