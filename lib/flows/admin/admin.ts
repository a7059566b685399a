import {
  actorOf,
  fullAuthority,
  personalAuthority,
  type Actor,
  type Authority,
} from "@/lib/domain/access/authority";
import type { Client } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { sites, type Site } from "@/lib/domain/network/directory";
import type { ActiveSession } from "@/lib/domain/sessions/load";

const CONSOLE_CAPABILITIES = ["manage_members", "manage_roles", "manage_teams", "manage_options"];

/** Someone at the admin console. The session must be one that the hub cookie has vouched for. */
export class Admin {
  constructor(
    readonly session: ActiveSession,
    private readonly client: Client,
  ) {}

  get isNetworkAdmin(): boolean {
    return this.session.isNetworkAdmin;
  }

  get actor(): Actor {
    return actorOf(this.session, this.client.address);
  }

  overNetwork(): Actor {
    if (!this.isNetworkAdmin) throw new FoyerError("FORBIDDEN");
    return this.actor;
  }

  /** Undefined for a site that does not exist or on which they manage nothing. */
  findSite(name: string): Authority | undefined {
    const site = sites().find(name);
    const authority = site && personalAuthority(site, this.session, this.client.address);
    return authority?.capabilities.some((capability) => CONSOLE_CAPABILITIES.includes(capability))
      ? authority
      : undefined;
  }

  overSite(name: string): Authority {
    const authority = this.findSite(name);
    if (!authority) throw new FoyerError("FORBIDDEN");
    return authority;
  }

  /** A network admin's invitations in the console are the operator's. */
  asInviterTo(name: string): Authority {
    const authority = this.overSite(name);
    return this.isNetworkAdmin ? fullAuthority(authority.site, this.actor) : authority;
  }

  managedSites(): Site[] {
    if (this.isNetworkAdmin) return sites().all;
    return this.session.roles.flatMap(({ siteId }) => this.findSite(siteId)?.site ?? []);
  }

  /** The sites whose part of the audit log they may read; undefined for all of it. */
  auditedSiteIds(): string[] | undefined {
    if (this.isNetworkAdmin) return undefined;
    return this.managedSites().flatMap(({ id }) =>
      this.overSite(id).capabilities.includes("manage_options") ? id : [],
    );
  }
}
