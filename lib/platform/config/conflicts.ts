import { parse } from "tldts";
import { isLocalhost, isWithinDomain } from "./domains";
import type { SettingProblem, Settings } from "./settings";

/** Settings that are each well formed but do not work together. */
export function findConflicts(settings: Settings): SettingProblem[] {
  const { hostname, protocol } = settings.FOYER_ORIGIN;
  const problems: SettingProblem[] = [];
  const report = (setting: keyof Settings, fix: string): number => problems.push({ setting, fix });

  if (protocol === "http:" && !isLocalhost(hostname)) {
    report("FOYER_ORIGIN", "must use https, except on localhost. Put a TLS proxy in front of the hub.");
  }

  const domain = settings.FOYER_COOKIE_DOMAIN;
  if (domain !== undefined && !isWithinDomain(hostname, domain)) {
    report("FOYER_COOKIE_DOMAIN", `must be a bare domain that contains the hub's host, ${hostname}.`);
  } else if (domain !== undefined && parse(domain, { allowPrivateDomains: true }).domain === null) {
    report(
      "FOYER_COOKIE_DOMAIN",
      "is a public suffix or an address, for which browsers refuse cookies. Use a domain of your own, or unset it for a single host.",
    );
  }

  if (settings.FOYER_SIMULATOR_URL && !/\.(localhost|test)$/.test(hostname)) {
    report(
      "FOYER_SIMULATOR_URL",
      "lets anyone sign in as anyone, so it needs a hub whose host ends in .localhost or .test. Unset it.",
    );
  }

  const landing = settings.FOYER_ROLE_LANDING_URL?.replaceAll("{role}", "role");
  if (landing !== undefined && !isInNetwork(landing, settings)) {
    report(
      "FOYER_ROLE_LANDING_URL",
      "must be a path on the hub or a sibling's URL, such as /dashboard/{role}.",
    );
  }

  if (settings.DATABASE_DIRECT_URL && !settings.DATABASE_URL) {
    report(
      "DATABASE_DIRECT_URL",
      "needs a valid DATABASE_URL beside it. If there is only one URL, put it there.",
    );
  }

  if (settings.SMTP_URL && !settings.MAIL_FROM) {
    report("MAIL_FROM", "is needed with SMTP_URL. Set it to the sender, such as Example <id@example.com>.");
  }
  return problems;
}

function isInNetwork(value: string, { FOYER_ORIGIN: hub, FOYER_COOKIE_DOMAIN: domain }: Settings): boolean {
  if (!/^(\/|https?:)/.test(value) || !URL.canParse(value, hub)) return false;
  const url = new URL(value, hub);
  if (url.origin === hub.origin) return true;
  return (
    domain !== undefined &&
    [hub.protocol, "https:"].includes(url.protocol) &&
    isWithinDomain(url.hostname, domain)
  );
}
