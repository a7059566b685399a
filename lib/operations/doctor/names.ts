import type { Environment } from "@/lib/platform/config/environment";
import { secretNames, settingNames } from "@/lib/platform/config/oidc-providers";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

const { warning } = findingsOf("settings");

// Read by foyer-site, or set by Kubernetes for a service called foyer.
const SOMEONE_ELSES = /^FOYER_(INTERNAL_URL|SITE_\w+|(\w+_)?SERVICE_\w+|(\w+_)?PORT_\d+_\w+)$/;
const LIKELY_MEANT = 0.75;
const POSSIBLY_MEANT = 0.5;

function letterPairs(name: string): Set<string> {
  return new Set(Array.from(name.slice(1), (_letter, index) => name.slice(index, index + 2)));
}

/** From 0 to 1: the share of letter pairs that two names have in common. */
function likeness(one: string, other: string): number {
  const [ours, theirs] = [letterPairs(one), letterPairs(other)];
  return (2 * [...ours].filter((pair) => theirs.has(pair)).length) / (ours.size + theirs.size);
}

/** Names that the hub ignores although they look meant for it. */
export function checkNames(environment: Environment): Finding[] {
  const names = [...settingNames(environment), ...secretNames(environment).map((name) => `${name}_FILE`)];
  return Object.entries(environment).flatMap(([name, value]) => {
    if (!value || names.includes(name) || SOMEONE_ELSES.test(name) || value.startsWith("tcp://")) return [];
    if (/^OIDC_\w+_ISSUER$/.test(name)) {
      const id = name.slice("OIDC_".length, -"_ISSUER".length).toLowerCase();
      return warning(
        `${name} is ignored, because FOYER_OIDC_PROVIDERS does not name ${id}.`,
        `Add ${id} to it.`,
      );
    }
    const upper = name.toUpperCase();
    const [best] = names
      .map((known) => ({ known, score: likeness(upper, known) }))
      .sort((a, b) => b.score - a.score);
    const meant = names.find((known) => `FOYER_${known}` === upper) ?? best?.known ?? "";
    const score = meant === best?.known ? best.score : 1;
    const isOurs = upper.startsWith("FOYER_");
    // Other programs share the environment, so their names count only when ours is left unset.
    if (!isOurs && (score < LIKELY_MEANT || !meant.includes("_") || environment[meant])) return [];
    return warning(
      `${name} is not a setting, so the hub ignores it.`,
      score >= POSSIBLY_MEANT
        ? `Rename it to ${meant}, or remove it.`
        : "Remove it; docs/settings.md has the names.",
    );
  });
}
