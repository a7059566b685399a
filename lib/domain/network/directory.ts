import { config } from "@/lib/platform/config/config";
import { pool } from "@/lib/platform/db/client";
import type { JoinPolicy } from "@/lib/platform/db/generated/enums";
import { notices } from "@/lib/platform/db/notices";
import { FoyerError } from "@/lib/platform/http/errors";
import { coalesce } from "@/lib/platform/process/coalesce";
import { shared } from "@/lib/platform/process/shared";

/** Made by a migration. Its host is whatever FOYER_ORIGIN says. */
export const HUB_SITE_ID = "00000000-0000-7000-8000-000000000001";

export interface Site {
  id: string;
  slug: string;
  name: string;
  policy: JoinPolicy;
  writesNetworkMetadata: boolean;
  admitsInvitees: boolean;
  hosts: string[];
  customRoles: { name: string; capabilities: string[] }[];
}

/** Every registered site at one moment. It is never changed, only replaced. */
export class Directory {
  private readonly byHost = new Map<string, Site>();
  private readonly byIdOrSlug = new Map<string, Site>();

  constructor(
    readonly version: string,
    readonly all: Site[],
  ) {
    for (const site of all) {
      this.byIdOrSlug.set(site.id, site).set(site.slug, site);
      for (const host of site.hosts) this.byHost.set(host, site);
    }
  }

  atHost(hostname: string): Site | undefined {
    return hostname === config().FOYER_ORIGIN.hostname
      ? this.byIdOrSlug.get(HUB_SITE_ID)
      : this.byHost.get(hostname);
  }

  /** By id, slug or host. A slug has no dot, so it cannot be mistaken for a host. */
  find(name: string): Site | undefined {
    return this.byIdOrSlug.get(name) ?? this.atHost(name) ?? this.atHost(hostnameOf(name) ?? "");
  }

  require(name: string): Site {
    const site = this.find(name);
    if (!site) throw new FoyerError("SITE_NOT_FOUND");
    return site;
  }
}

/** A host as people and headers write it, in the form in which it is stored. */
export function hostnameOf(host: string): string | undefined {
  return /[\s/\\?#@]/.test(host) ? undefined : URL.parse(`http://${host}`)?.hostname.replace(/\.$/, "");
}

/** A `Site`, for a query that calls its table `s`. */
export const SITE_COLUMNS = `id, slug, name, policy, "writesNetworkMetadata", "admitsInvitees",
  ARRAY (SELECT host FROM "SiteHost" WHERE "siteId" = s.id ORDER BY length(host), host) AS hosts,
  ARRAY (SELECT json_build_object('name', name, 'capabilities', capabilities)
         FROM "SiteRole" WHERE "siteId" = s.id ORDER BY name) AS "customRoles"`;

// One statement, so that the version and the sites belong together. The sites are read only if it has changed.
const DIRECTORY_IF_CHANGED = `
  SELECT version, CASE WHEN version::text <> $1 THEN (
    SELECT json_agg(site ORDER BY slug) FROM (
      SELECT ${SITE_COLUMNS}
      FROM "Site" s) site
  ) END AS sites
  FROM "SiteDirectory"`;

const copy = shared("site-directory", () => {
  const state = { directory: new Directory("", []), changes: 0, provenAt: -1, reload: coalesce(reload) };
  for (const notice of ["sites", "reset"] as const) notices().on(notice, () => state.changes++);
  return state;
});

async function reload(): Promise<void> {
  const { changes, directory } = copy();
  const wouldHaveHeard = notices().areArriving();
  const { rows } = await pool().query<{ version: string; sites: Site[] | null }>(DIRECTORY_IF_CHANGED, [
    directory.version,
  ]);
  const [row] = rows;
  if (row?.sites) copy().directory = new Directory(row.version, row.sites);
  copy().provenAt = wouldHaveHeard ? changes : -1;
}

/** Every request calls this first, and it costs nothing unless a site has changed or notices are not arriving. */
export async function currentSites(): Promise<Directory> {
  if (!provenSites()) await copy().reload();
  return copy().directory;
}

/** The directory, if it is known to be current without asking. */
export function provenSites(): Directory | undefined {
  const { provenAt, changes, directory } = copy();
  return provenAt === changes && notices().areArriving() ? directory : undefined;
}

/** The directory as of the last `currentSites`, for code that cannot wait. */
export function sites(): Directory {
  return copy().directory;
}
