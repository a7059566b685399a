import { fullAuthority, type Actor } from "@/lib/domain/access/authority";
import { defineRole } from "@/lib/domain/access/custom-roles";
import { setMember } from "@/lib/domain/access/members";
import { saveTeam, setTeamMember } from "@/lib/domain/access/teams";
import { createSite } from "@/lib/flows/admin/sites";
import { createUser } from "@/lib/flows/admin/users";
import { config } from "@/lib/platform/config/config";
import { hashToken } from "@/lib/platform/crypto/tokens";
import { db, transaction } from "@/lib/platform/db/client";
import { currentSites } from "@/lib/domain/network/directory";
import { replaceKey } from "@/lib/domain/network/site-keys";

export const ADMIN_PERSONA = "admin@gmail.com";
export const MAPPED_HOSTS = ["links.localhost", "www.links.localhost"];

// A demo's database is known by these, so they must not change.
export const ADMIN_NAME = "Admin (test persona)";
export const SAMPLE_SITE_NAMES = { studio: "Studio (sample)", links: "Links (sample)" };
export const DEMO_ACTOR = "demo sample data";

const DEMO: Actor = { actor: DEMO_ACTOR };

/** The same at every start, so that nothing more has to be stored. */
export function mappedSiteKey(): string {
  return `foyer_sk_${hashToken(`links ${config().FOYER_SECRET.at(-1)}`)}`;
}

/** Adds what is missing, so that a first start that was cut short is finished by the next. */
export async function addSampleData(): Promise<void> {
  await addUser(ADMIN_PERSONA, ADMIN_NAME, true);
  await addStudio();
  await addMappedSite();
}

async function addUser(email: string, name: string, isNetworkAdmin = false): Promise<void> {
  if (!(await db().user.findUnique({ where: { email } })))
    await createUser(DEMO, { email, name, isNetworkAdmin });
}

async function addStudio(): Promise<void> {
  const [slug, host] = ["studio", "studio.foyer.localhost"];
  const directory = await currentSites();
  if (directory.find(slug) ?? directory.find(host)) return;
  await createSite(DEMO, { name: SAMPLE_SITE_NAMES.studio, slug, hosts: [host] });
  const studio = fullAuthority((await currentSites()).require(slug), DEMO);
  await defineRole(studio, "manager", ["read", "manage_members", "book_shows"]);
  await saveTeam(studio, "sample-band", "Sample band");
  for (const [role, teamRole] of [["editor"], ["author", "admin"], ["subscriber", "manager"]] as const) {
    const email = `sample-${role}@example.com`;
    await addUser(email, `Sample ${role} (test persona)`);
    await setMember(studio, email, role);
    if (teamRole) await setTeamMember(studio, "sample-band", email, teamRole);
  }
}

async function addMappedSite(): Promise<void> {
  const key = mappedSiteKey();
  const directory = await currentSites();
  const site = ["links", ...MAPPED_HOSTS].map((name) => directory.find(name)).find(Boolean);
  if (!site)
    await createSite(DEMO, { name: SAMPLE_SITE_NAMES.links, slug: "links", hosts: MAPPED_HOSTS }, key);
  else if (!(await db().siteKey.findUnique({ where: { hash: hashToken(key), expiresAt: null } }))) {
    // Its key was replaced in the admin console, and the sample site knows only this one.
    await transaction(async (tx) => {
      await tx.siteKey.deleteMany({ where: { siteId: site.id } });
      await replaceKey(tx, site.id, key, 0);
    });
  }
}
