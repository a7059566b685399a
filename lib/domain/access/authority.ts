import { recordEvent, type Actor, type AuditEntry } from "@/lib/domain/audit/events";
import { lockName, transaction, type Transaction } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import type { Site } from "@/lib/domain/network/directory";
import { requireStillNetworkAdmin, requireStillSignedIn } from "@/lib/domain/users/network-admins";
import type { ActiveSession } from "@/lib/domain/sessions/load";
import { membershipOf, type Membership } from "./membership";
import { capabilitiesOf } from "./roles";

export type { Actor };

export const COMMAND_LINE: Actor = { actor: "command line" };

type Grant = Pick<Membership, "role" | "capabilities">;

/** What an actor holds on one site. Everything that changes a site's access takes one, and so reaches no other site. */
export interface Authority extends Actor, Grant, Pick<Membership, "teams"> {
  site: Site;
  /** What it rests on. That can end while the request waits for the site's lock, so it is checked again there. */
  basis: Basis;
}

type Basis =
  | { kind: "network" }
  | { kind: "key"; hash: string }
  /** A person's roles. They act by a token, from a page on one of the site's hosts, or else on the hub. */
  | { kind: "roles"; tokenHash?: string; pageHost?: string };

/** For the command line, a network admin, or with its `basis` the site's own key. */
export function fullAuthority(site: Site, by: Actor, basis: Basis = { kind: "network" }): Authority {
  return { ...by, site, basis, role: "admin", capabilities: capabilitiesOf(site, "admin") ?? [], teams: [] };
}

export function actorOf({ id, user }: ActiveSession, address: string): Actor {
  return { actor: user.email, address, person: { userId: user.id, sessionId: id } };
}

export function personalAuthority(
  site: Site,
  session: ActiveSession,
  address: string,
  through: { tokenHash?: string; pageHost?: string } = {},
): Authority {
  const { role = "", capabilities = [], teams = [] } = membershipOf(session, site) ?? {};
  return {
    ...actorOf(session, address),
    basis: { kind: "roles", ...through },
    site,
    role,
    capabilities,
    teams,
  };
}

export function requireCapability({ capabilities }: Grant, capability: string): void {
  if (!capabilities.includes(capability))
    throw new FoyerError("FORBIDDEN", { reason: `This takes ${capability}.` });
}

export function covers(holder: Grant | undefined, wanted: Grant): boolean {
  if (!holder) return false;
  if (holder.role === "admin") return true;
  // An admin holds capabilities that do not exist yet, so no list of today's makes up for being one.
  return wanted.role !== "admin" && wanted.capabilities.every((name) => holder.capabilities.includes(name));
}

/** Nobody gives, or takes from someone else, more than they hold. */
export function requireToHold(holder: Grant, wanted: Grant): void {
  if (!covers(holder, wanted)) throw new FoyerError("EXCEEDS_OWN_CAPABILITIES", { field: "role" });
}

/** An authority comes from a cache, and from before the lock: its holder may have been demoted since. */
async function requireStillHeld(tx: Transaction, by: Authority, site: Site, userId: string): Promise<void> {
  const user = await tx.user.findUnique({
    where: { id: userId, status: "active" },
    select: { isNetworkAdmin: true, memberships: { where: { siteId: site.id }, include: { teams: true } } },
  });
  const roles = (user?.memberships ?? []).map(({ siteId, role, teams }) => ({
    siteId,
    role,
    teams: teams.map((seat) => ({ team: seat.teamSlug, role: seat.role })),
  }));
  const now = membershipOf({ isNetworkAdmin: user?.isNetworkAdmin ?? false, roles }, site);
  const isHeld =
    covers(now ?? { role: "", capabilities: [] }, by) &&
    by.teams.every((seat) =>
      covers(
        now?.teams.find(({ team }) => team === seat.team),
        seat,
      ),
    );
  if (!isHeld) throw new FoyerError("FORBIDDEN", { reason: "Your roles have just changed." });
}

async function requireBasis(tx: Transaction, by: Authority, site: Site): Promise<void> {
  const { basis, person } = by;
  if (basis.kind === "network") return requireStillNetworkAdmin(tx, by);
  if (basis.kind === "key") {
    const key = await tx.siteKey.findFirst({ where: { hash: basis.hash, siteId: site.id } });
    if (!key || (key.expiresAt && key.expiresAt <= new Date())) throw new FoyerError("INVALID_SITE_KEY");
    return;
  }
  if (!person) throw new FoyerError("FORBIDDEN");
  await requireStillHeld(tx, by, site, person.userId);
  await requireStillSignedIn(tx, person.sessionId);
  if (basis.tokenHash && (await tx.sessionToken.count({ where: { hash: basis.tokenHash } })) === 0)
    throw new FoyerError("UNAUTHENTICATED");
  if (basis.pageHost && !site.hosts.includes(basis.pageHost)) throw new FoyerError("UNREGISTERED_HOST");
}

export interface AccessChange {
  tx: Transaction;
  /** As it is now, under the lock. */
  site: Site;
  /** A role as it is now, under the lock, and not as the cached site has it. */
  grantOf: (role: string) => Grant;
  record: (type: AuditEntry["type"], detail: AuditEntry["detail"], userId?: string) => Promise<void>;
}

/** Changes to one site's access take turns, so that a role cannot be deleted or widened while it is being given. */
export function changeAccess<Result>(
  by: Authority,
  change: (change: AccessChange) => Promise<Result>,
): Promise<Result> {
  const {
    actor,
    address,
    person,
    site: { id: siteId },
  } = by;
  return transaction(async (tx) => {
    await lockName(tx, `site ${siteId}`);
    const row = await tx.site.findUnique({ where: { id: siteId }, include: { roles: true, hosts: true } });
    if (!row) throw new FoyerError("SITE_NOT_FOUND");
    const site = { ...row, customRoles: row.roles, hosts: row.hosts.map(({ host }) => host) };
    await requireBasis(tx, by, site);
    return change({
      tx,
      site,
      grantOf(role) {
        const capabilities = capabilitiesOf(site, role);
        if (!capabilities) throw new FoyerError("ROLE_NOT_FOUND", { field: "role" });
        return { role, capabilities };
      },
      record: (type, detail, userId) =>
        recordEvent(tx, {
          type,
          actor,
          address,
          person,
          userId,
          siteId,
          detail: { site: site.slug, ...detail },
        }),
    });
  });
}
