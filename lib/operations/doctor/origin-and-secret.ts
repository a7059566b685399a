import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";
import { isSound, type Examination } from "@/lib/platform/config/examination";
import { findingsOf, type Finding } from "@/lib/platform/config/finding";

// 32 random hexadecimal digits have fewer about once in a hundred million times.
const FEWEST_DISTINCT_CHARACTERS = 7;
const PLACEHOLDER = /change.?(me|this)|replace|example|your.?secret|password|secret.?(key|here)|0123456789/i;

export function checkOrigin(examination: Examination): Finding[] {
  if (!isSound(examination, "FOYER_ORIGIN", "FOYER_COOKIE_DOMAIN")) return [];
  const { ok, warning } = findingsOf("origin");
  const { FOYER_ORIGIN: hub, FOYER_COOKIE_DOMAIN: domain, FOYER_SIMULATOR_URL } = config();
  const findings = [
    domain
      ? ok(`The hub is ${hub.origin}, and its network cookie reaches ${domain} and every subdomain.`)
      : isLocalhost(hub.hostname)
        ? ok(`The hub is ${hub.origin}, a single host with no siblings.`)
        : warning(
            "FOYER_COOKIE_DOMAIN is not set, so no sibling is signed in.",
            `Set it to the parent domain of ${hub.hostname}, unless all your sites are mapped sites.`,
          ),
  ];
  if (FOYER_SIMULATOR_URL) {
    findings.push(
      warning(
        "The providers are simulated, so anyone can sign in as anyone.",
        "This is right for the demo and for tests. For real users, unset FOYER_SIMULATOR_URL.",
      ),
    );
  }
  return findings;
}

export function checkSecret(examination: Examination): Finding[] {
  if (!isSound(examination, "FOYER_SECRET")) return [];
  const { ok, error } = findingsOf("secret");
  const [newest = ""] = config().FOYER_SECRET;
  const isGuessable = new Set(newest).size < FEWEST_DISTINCT_CHARACTERS || PLACEHOLDER.test(newest);
  return [
    isGuessable
      ? error(
          "FOYER_SECRET looks like a placeholder or a pattern, which can be guessed.",
          "Make one with openssl rand -hex 32, and put it first: FOYER_SECRET=NEW,OLD.",
        )
      : ok("FOYER_SECRET is long enough and is no known placeholder."),
  ];
}
