// A visitor writes the Host header, so Host alone must not choose whose roles and tokens count on this server.
import { FoyerApiError } from "./api/fetch-json.js";
import { siteApi } from "./api/site-api.js";
import { readSiteKey, resolveHubInternalUrl, resolveSiteHosts, type FoyerOptions } from "./options.js";
import { hasFields, isString } from "./shapes.js";
import { warnOnce } from "./warn.js";

const hasSlug = hasFields<{ slug: string }>({ slug: isString });

/** By hub and key. A key never moves to another site and a slug never changes, so no entry goes stale. */
const slugs = new Map<string, Promise<string | undefined>>();

/** A server that names its hosts has said for itself which sites it is. */
export function isBoundByKey(options: FoyerOptions): boolean {
  return readSiteKey(options) !== undefined && resolveSiteHosts(options).length === 0;
}

export function servesHost(hostname: string, options: FoyerOptions): boolean {
  const hosts = resolveSiteHosts(options);
  const name = hostname.replace(/\.$/, "");
  const matches = (host: string): boolean =>
    host.startsWith("*.") ? name.endsWith(host.slice(1)) : name === host;
  if (hosts.length === 0 || hosts.some(matches)) return true;
  warnOnce(
    "unnamed-host",
    name,
    `A request for ${name} was refused. If this server serves that host, add it to FOYER_SITE_HOSTS or the siteHosts option.`,
  );
  return false;
}

/** `undefined` if the hub refuses the key. It rejects with `FoyerApiError` if the hub cannot say. */
export async function slugOfKey(options: FoyerOptions): Promise<string | undefined> {
  const entry = `${resolveHubInternalUrl(options).href} ${readSiteKey(options)}`;
  const asking = slugs.get(entry) ?? askForSlug(options);
  slugs.set(entry, asking);
  let slug: string | undefined;
  try {
    slug = await asking;
  } finally {
    if (slug === undefined) slugs.delete(entry);
  }
  if (slug === undefined) {
    warnOnce(
      "refused-key",
      entry,
      "The hub does not accept this site's key, so nobody has a role here and site tokens are refused. Set FOYER_SITE_KEY or the siteKey option to the current key; `foyer sites rotate-key SITE` prints a new one.",
    );
  }
  return slug;
}

async function askForSlug(options: FoyerOptions): Promise<string | undefined> {
  if (!/^foyer_sk_[\w-]+$/.test(readSiteKey(options) ?? "")) return undefined;
  try {
    const site = await siteApi(options).site();
    if (hasSlug(site)) return site.slug;
  } catch (error) {
    if (error instanceof FoyerApiError && error.status === 401) return undefined;
    throw error;
  }
  throw new FoyerApiError(503, "HUB_UNAVAILABLE", "The answer about this site was not the hub's.");
}

export function warnOfOtherSite(hostname: string, slug: string): void {
  warnOnce(
    "other-site",
    `${slug} ${hostname}`,
    `${hostname} is not a host of the site "${slug}", whose key this server has, so it gives no roles and takes no site tokens there. ` +
      `If it should be, run \`foyer sites add-host ${slug} ${hostname}\`. ` +
      "If this server serves several sites, pass each its own siteKey, or name their hosts in FOYER_SITE_HOSTS or the siteHosts option.",
  );
}
