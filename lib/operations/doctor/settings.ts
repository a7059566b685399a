import { loadConfig, parseSettings } from "@/lib/platform/config/config";
import type { Environment } from "@/lib/platform/config/environment";
import { randomToken } from "@/lib/platform/crypto/tokens";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { ok, error } = findingsOf("settings");

/**
 * Loads the settings that are valid, with stand-ins for the rest, so that one slip does not hide the others.
 * Conflicts between settings show only once each is well formed, which takes a second round.
 */
export function loadSoundSettings(environment: Environment): { findings: Finding[]; refused: Set<string> } {
  const intendedHost = hostIn(environment.FOYER_ORIGIN?.trim() ?? "");
  const standIns: Environment = {
    FOYER_ORIGIN: `https://${intendedHost ?? "hub.invalid"}`,
    FOYER_SECRET: randomToken(),
    MAIL_FROM: "hub@hub.invalid",
  };
  const usable = { ...environment };
  const findings: Finding[] = [];
  const refused = new Set<string>();

  for (let { problems } = parseSettings(usable); problems.length > 0; { problems } = parseSettings(usable)) {
    const mayBeKnockOn = refused.has("FOYER_COOKIE_DOMAIN") || (refused.has("FOYER_ORIGIN") && !intendedHost);
    for (const { setting, fix } of problems) {
      const name = setting.replace(/_FILE$/, "");
      if (!mayBeKnockOn) {
        findings.push(error(`The hub will not start because of ${setting}.`, `${setting} ${fix}`));
      }
      refused.add(name);
      Object.assign(usable, { [name]: standIns[name], [`${name}_FILE`]: undefined });
    }
  }
  loadConfig(usable);
  return { findings: findings.length > 0 ? findings : [validSettings()], refused };
}

export function validSettings(): Finding {
  return ok("Every setting is valid.");
}

function hostIn(origin: string): string | undefined {
  const hostname = URL.parse(origin.includes("://") ? origin : `https://${origin}`)?.hostname;
  return hostname && /^[\w.-]+$/.test(hostname) ? hostname : undefined;
}
