import { lookup } from "node:dns/promises";
import pLimit from "p-limit";
import { config } from "@/lib/platform/config/config";
import { isLocalhost } from "@/lib/platform/config/domains";
import { currentSites } from "@/lib/domain/network/directory";
import { kindOfHost } from "@/lib/domain/network/hosts";
import {
  CHECK_TIMEOUT_MS,
  isSound,
  mayReach,
  skippedForSettings,
  skippedOffline,
  type Examination,
} from "@/lib/platform/config/examination";
import { codeOf, findingsOf, type Finding } from "@/lib/platform/config/finding";
import { isCertificateFailure, probe } from "./probe";

const { ok, warning, error, unknown } = findingsOf("sites");

const HOSTS_AT_ONCE = 16;
// Ends before the check as a whole does, so that one slow host does not hide the others.
const HOSTS_TIMEOUT_MS = CHECK_TIMEOUT_MS - 800;

export async function checkSiteHosts(examination: Examination): Promise<Finding[]> {
  const signal = AbortSignal.timeout(HOSTS_TIMEOUT_MS);
  const hosts = (await currentSites()).all.flatMap((site) => site.hosts);
  if (hosts.length === 0) return [ok("No site has a registered host. Siblings need none.")];
  if (!isSound(examination, "FOYER_ORIGIN", "FOYER_COOKIE_DOMAIN")) {
    return [skippedForSettings("sites", "Each site's host")];
  }

  const timedOut = new Promise<undefined>((resolve) =>
    signal.addEventListener("abort", () => resolve(undefined)),
  );
  const limit = pLimit(HOSTS_AT_ONCE);
  const findings = await Promise.all(
    hosts.map(async (host) => {
      const checked = limit(() => (signal.aborted ? undefined : checkHost(host, examination, signal)));
      return (
        (await Promise.race([checked, timedOut])) ??
        unknown(`${host} gave no answer in time.`, `Check that https://${host} opens in a browser.`)
      );
    }),
  );
  const problems = findings.filter(({ level }) => level !== "ok");
  const soundCount = hosts.length - problems.length;
  return soundCount > 0
    ? [ok(`Registered hosts in order: ${soundCount} of ${hosts.length}.`), ...problems]
    : problems;
}

async function checkHost(host: string, examination: Examination, signal: AbortSignal): Promise<Finding> {
  const isMapped = kindOfHost(host) === "mapped";
  if (isLocalhost(host)) {
    return isMapped
      ? unknown(
          `${host} is on this machine, at a port that the hub does not know.`,
          "Open /auth/foyer/start on that site: it should lead to the hub.",
        )
      : ok(`${host} is this machine.`);
  }
  if (!mayReach(examination, host)) return skippedOffline("sites", host);
  try {
    await lookup(host);
  } catch (failure) {
    return warning(
      `${host} has no address in DNS (${codeOf(failure)}).`,
      "Add its DNS record, or remove the host from its site: whoever gets that name gets the site's sign-ins.",
    );
  }
  return isMapped ? checkMappedOrigin(new URL(`https://${host}`), signal) : ok(`${host} resolves.`);
}

/** A mapped site's sign-in begins at /auth/foyer/start, which must lead to this hub. */
export async function checkMappedOrigin(site: URL, signal: AbortSignal): Promise<Finding> {
  const hub = config().FOYER_ORIGIN.origin;
  const start = new URL("/auth/foyer/start", site);
  try {
    const { status, location = "" } = await probe(start, signal);
    const target = URL.parse(location, start.href);
    if (target?.origin === hub && target.pathname === "/auth/handoff")
      return ok(`${site.host} leads to the hub.`);
    if (target?.pathname === "/auth/handoff") {
      return error(`${site.host} sends people to another hub.`, `Set that site's FOYER_ORIGIN to ${hub}.`);
    }
    // Such as www.example.org to example.org.
    if (
      target?.pathname === start.pathname &&
      target.host !== site.host &&
      kindOfHost(target.hostname) === "mapped"
    ) {
      return ok(`${site.host} redirects to another registered host.`);
    }
    return error(
      `${start.href} answers ${status} and does not lead to the hub, so nobody can sign in there.`,
      "Serve /auth/foyer/ with foyer-site, or have the site's proxy send that path to the hub.",
    );
  } catch (failure) {
    const code = codeOf(failure);
    return isCertificateFailure(code)
      ? error(
          `TLS fails at ${site.origin} (${code}).`,
          `Give it a valid certificate chain for ${site.hostname}.`,
        )
      : warning(
          `${site.origin} cannot be reached from here (${code}).`,
          "Start the site, or remove the host from it.",
        );
  }
}
