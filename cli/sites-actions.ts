import { z } from "zod";
import { COMMAND_LINE, fullAuthority } from "@/lib/domain/access/authority";
import * as admin from "@/lib/flows/admin/sites";
import { siteSettings } from "@/lib/flows/admin/snippets";
import { durationMs } from "@/lib/platform/config/formats";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { currentSites, sites } from "@/lib/domain/network/directory";
import { parseOptions } from "./arguments";
import type { Outcome } from "./hub-command";
import { table } from "./output";

const keyNotice = (key: string): string =>
  `The new key is shown this once. Keep it on the site's server:\n\n  ${key}`;

export async function create(
  name: string,
  { host: hosts, slug: wanted, policy }: { host: string[]; slug?: string; policy: admin.Policy },
): Promise<Outcome> {
  const { slug, key } = await admin.createSite(COMMAND_LINE, { name, hosts, slug: wanted, policy });
  const site = (await currentSites()).require(slug);
  const view = admin.siteView(site);
  const lines = [
    `Created ${slug} on ${view.hosts.join(", ")}.`,
    "A site that uses foyer-site takes these settings:\n",
    `${siteSettings(site, "THE_KEY_BELOW").replace(/^/gm, "  ")}\n`,
    // Once and last, where scripts look for it.
    keyNotice(key),
  ];
  return { value: { ...view, key }, text: lines.join("\n") };
}

export function list(): Outcome {
  const views = sites().all.map(admin.siteView);
  const rows = views.map(({ slug, policy, hosts, name }) => [slug, policy, hosts.join(", "), name]);
  return { value: { sites: views }, text: table([["SLUG", "POLICY", "HOSTS", "NAME"], ...rows]) };
}

export async function show(siteName: string): Promise<Outcome> {
  const site = (await currentSites()).require(siteName);
  const view = admin.siteView(site);
  const members = await db().membership.count({ where: { siteId: site.id } });
  const keys = await db().siteKey.findMany({
    where: { siteId: site.id, OR: [{ expiresAt: null }, { expiresAt: { gt: new Date() } }] },
    select: { hint: true, createdAt: true, expiresAt: true },
    orderBy: { createdAt: "desc" },
  });
  const text = table([
    ["Slug", view.slug],
    ["Name", view.name],
    ["Hosts", view.hosts.join(", ")],
    ["Policy", view.policy],
    ["Network metadata", view.writesNetworkMetadata ? "reads and writes" : "reads"],
    ["Invitations", view.admitsInvitees ? "admit anyone" : "follow the sign-up policy"],
    ["Members", String(members)],
    ...keys.map(({ hint, expiresAt }) => [
      "Key",
      `…${hint}${expiresAt ? ` until ${expiresAt.toISOString()}` : ""}`,
    ]),
  ]);
  return { value: { ...view, members, keys }, text };
}

export async function update(
  siteName: string,
  {
    name,
    policy,
    networkMetadata,
    admitInvitees,
  }: { name?: string; policy?: admin.Policy; networkMetadata?: boolean; admitInvitees?: boolean },
): Promise<Outcome> {
  const site = sites().require(siteName);
  if ((name ?? policy ?? networkMetadata ?? admitInvitees) === undefined)
    throw new FoyerError("INVALID_REQUEST", {
      reason: "Give --name, --policy, --[no-]network-metadata or --[no-]admit-invitees.",
    });
  if ((name ?? policy) !== undefined)
    await admin.updateSite(fullAuthority(site, COMMAND_LINE), { name, policy });
  if ((networkMetadata ?? admitInvitees) !== undefined)
    await admin.setSitePowers(COMMAND_LINE, site, {
      writesNetworkMetadata: networkMetadata,
      admitsInvitees: admitInvitees,
    });
  return show(site.id);
}

export async function addHost(siteName: string, host: string): Promise<Outcome> {
  const site = sites().require(siteName);
  await admin.addHost(COMMAND_LINE, site, host);
  return show(site.id);
}

export async function removeHost(siteName: string, host: string): Promise<Outcome> {
  const site = sites().require(siteName);
  await admin.removeHost(COMMAND_LINE, site, host);
  return show(site.id);
}

export async function rotateKey(siteName: string, options: unknown): Promise<Outcome> {
  const { grace } = parseOptions(z.object({ grace: durationMs.default(0) }), options);
  const site = sites().require(siteName);
  const key = await admin.rotateKey(fullAuthority(site, COMMAND_LINE), grace);
  const old = grace ? "goes on working for the grace period" : "no longer works";
  return { value: { slug: site.slug, key }, text: `The old key of ${site.slug} ${old}.\n${keyNotice(key)}` };
}

export async function remove(siteName: string): Promise<Outcome> {
  const site = sites().require(siteName);
  await admin.deleteSite(COMMAND_LINE, site);
  return { value: { deleted: site.slug }, text: `${site.slug} is deleted.` };
}
