import { z } from "zod";
import {
  changeAccess,
  fullAuthority,
  requireCapability,
  type Actor,
  type Authority,
} from "@/lib/domain/access/authority";
import { parseDisplayName, parseSlug, slugFrom } from "@/lib/domain/access/names";
import { recordEvent } from "@/lib/domain/audit/events";
import { config } from "@/lib/platform/config/config";
import { transaction, type Transaction } from "@/lib/platform/db/client";
import type { JoinPolicy } from "@/lib/platform/db/generated/enums";
import { FoyerError } from "@/lib/platform/http/errors";
import { typedHost } from "@/lib/platform/http/typed";
import { hostnameOf, HUB_SITE_ID, type Site } from "@/lib/domain/network/directory";
import { HOSTNAME } from "@/lib/domain/network/hosts";
import { newSiteKey, replaceKey } from "@/lib/domain/network/site-keys";
import { requireStillNetworkAdmin } from "@/lib/domain/users/network-admins";

// Functions that take an Actor are for network admins and the command line; the caller has checked that.
// A host decides where people may be sent and who receives their identity, so site admins cannot change hosts.

export const policySchema = z.enum(["open", "self-join", "members-only"]);
export type Policy = z.infer<typeof policySchema>;

const STORED_POLICIES: Record<Policy, JoinPolicy> = {
  open: "open",
  "self-join": "self_join",
  "members-only": "members_only",
};

export const siteViewSchema = z
  .object({
    slug: z.string(),
    name: z.string(),
    policy: policySchema,
    hosts: z.array(z.string()),
    writesNetworkMetadata: z.boolean(),
    admitsInvitees: z.boolean(),
  })
  .meta({ id: "Site" });

export type SiteView = z.infer<typeof siteViewSchema>;

export function siteView({
  id,
  slug,
  name,
  policy,
  hosts,
  writesNetworkMetadata,
  admitsInvitees,
}: Site): SiteView {
  const { FOYER_NAME, FOYER_ORIGIN } = config();
  const own = id === HUB_SITE_ID ? { name: FOYER_NAME, hosts: [FOYER_ORIGIN.hostname] } : { name, hosts };
  return {
    slug,
    ...own,
    policy: policySchema.parse(policy.replace("_", "-")),
    writesNetworkMetadata,
    admitsInvitees,
  };
}

/** Takes a host or a pasted origin. The port is dropped: cookies do not tell ports apart. */
export function parseHost(text: string): string {
  const host = hostnameOf(typedHost(text).replace(/^https?:\/\/([^/]*)\/?$/i, "$1"));
  const isName =
    host !== undefined && host.length <= 253 && HOSTNAME.test(host) && /\.[^.]*[a-z][^.]*$/.test(host);
  if (!isName) throw new FoyerError("INVALID_HOST", { field: "host" });
  return host;
}

async function claimHost(tx: Transaction, siteId: string, host: string): Promise<void> {
  const holder = await tx.siteHost.findUnique({ where: { host } });
  if (host === config().FOYER_ORIGIN.hostname || (holder && holder.siteId !== siteId)) {
    throw new FoyerError("HOST_TAKEN", { field: "host" });
  }
  if (!holder) await tx.siteHost.create({ data: { host, siteId } });
}

function refuseHub(site: Site): void {
  if (site.id === HUB_SITE_ID) throw new FoyerError("BUILT_IN");
}

export interface NewSite {
  name: string;
  hosts: string[];
  slug?: string;
  policy?: Policy;
}

/** The key is returned this once; only its hash is kept. */
export async function createSite(
  by: Actor,
  input: NewSite,
  key = newSiteKey(),
): Promise<{ slug: string; key: string }> {
  const name = parseDisplayName(input.name);
  const hosts = input.hosts.map(parseHost);
  if (!hosts[0]) throw new FoyerError("INVALID_HOST", { field: "host" });
  const slug = parseSlug(input.slug || slugFrom(name) || slugFrom(hosts[0]), "slug");
  await transaction(async (tx) => {
    await requireStillNetworkAdmin(tx, by);
    // "current" names the caller's own site in the API, and an id names another site.
    const isReserved = slug === "current" || z.uuid().safeParse(slug).success;
    if (isReserved || (await tx.site.findUnique({ where: { slug } })))
      throw new FoyerError("SLUG_TAKEN", { field: "slug" });
    const { id: siteId } = await tx.site.create({
      data: { slug, name, policy: STORED_POLICIES[input.policy ?? "open"] },
    });
    for (const host of hosts) await claimHost(tx, siteId, host);
    await replaceKey(tx, siteId, key, 0);
    await recordEvent(tx, {
      type: "site-created",
      ...by,
      siteId,
      detail: { site: slug, hosts: hosts.join(" ") },
    });
  });
  return { slug, key };
}

export async function updateSite(by: Authority, changes: { name?: string; policy?: Policy }): Promise<void> {
  requireCapability(by, "manage_options");
  refuseHub(by.site);
  const name = changes.name === undefined ? undefined : parseDisplayName(changes.name);
  await changeAccess(by, async ({ tx, record }) => {
    await tx.site.update({
      where: { id: by.site.id },
      data: { name, policy: changes.policy && STORED_POLICIES[changes.policy] },
    });
    await record("site-changed", { name: name ?? null, policy: changes.policy ?? null });
  });
}

/** What a site may do beyond itself, which only the operator decides. */
export type SitePowers = Partial<Pick<Site, "writesNetworkMetadata" | "admitsInvitees">>;

export function setSitePowers(by: Actor, site: Site, powers: SitePowers): Promise<void> {
  return changeAccess(fullAuthority(site, by), async ({ tx, record }) => {
    await tx.site.update({ where: { id: site.id }, data: powers });
    await record("site-changed", powers);
  });
}

export async function addHost(by: Actor, site: Site, text: string): Promise<void> {
  refuseHub(site);
  const host = parseHost(text);
  await changeAccess(fullAuthority(site, by), async ({ tx, record }) => {
    await claimHost(tx, site.id, host);
    await record("host-added", { host });
  });
}

export async function removeHost(by: Actor, site: Site, text: string): Promise<void> {
  refuseHub(site);
  const [host, siteId] = [parseHost(text), site.id];
  await changeAccess(fullAuthority(site, by), async ({ tx, record }) => {
    if ((await tx.siteHost.deleteMany({ where: { host, siteId } })).count === 0)
      throw new FoyerError("NOT_FOUND");
    if ((await tx.siteHost.count({ where: { siteId } })) === 0) throw new FoyerError("LAST_HOST");
    // Whoever runs that host next must not hold tokens for this site. Its other hosts get new ones without a click.
    await tx.sessionToken.deleteMany({ where: { siteId } });
    await tx.handoff.deleteMany({ where: { siteId } });
    await record("host-removed", { host });
  });
}

const notNewestKey = (): FoyerError =>
  new FoyerError("FORBIDDEN", { reason: "This takes the site's newest key." });

/** A key holds everything on its site, so only an admin may see one. */
export async function rotateKey(by: Authority, graceMs: number): Promise<string> {
  if (by.role !== "admin") throw new FoyerError("FORBIDDEN", { reason: "This takes the admin role." });
  const key = newSiteKey();
  await changeAccess(by, async ({ tx, record }) => {
    // A key in its grace period must not outlive it by replacing the key that replaced it.
    if (
      by.basis.kind === "key" &&
      (await tx.siteKey.count({ where: { hash: by.basis.hash, expiresAt: null } })) === 0
    )
      throw notNewestKey();
    await replaceKey(tx, by.site.id, key, graceMs);
    await record("key-rotated", { graceSeconds: graceMs / 1000 });
  });
  return key;
}

/** For the site API. A script on one of the site's pages must not be able to turn an admin's visit into a lasting key. */
export async function rotateOwnKey(by: Authority, graceMs: number): Promise<string> {
  if (by.basis.kind !== "key") throw notNewestKey();
  return rotateKey(by, graceMs);
}

export async function deleteSite(by: Actor, site: Site): Promise<void> {
  refuseHub(site);
  await changeAccess(fullAuthority(site, by), async ({ tx, record }) => {
    await tx.site.delete({ where: { id: site.id } });
    await record("site-deleted", {});
  });
}
