import { recordEvent, type AuditEntry } from "@/lib/audit/events";
import { lockName, transaction, type Transaction } from "@/lib/db/client";
import { FoyerError } from "@/lib/http/errors";
import type { Site } from "@/lib/network/directory";
import type { ActiveSession } from "@/lib/sessions/load";
import { membershipOf, type Membership } from "./membership";
import { capabilitiesOf } from "./roles";

/** Who does something, as the audit log names them. */
export interface Actor {
  actor: string;
  address?: string;
}

export const COMMAND_LINE: Actor = { actor: "command line" };

type Grant = Pick<Membership, "role" | "capabilities">;

/** What an actor holds on one site. Everything that changes a site's access takes one, and so reaches no other site. */
export interface Authority extends Actor, Grant, Pick<Membership, "teams"> {
  site: Site;
  /** Set for a person, whose roles can change while their request is under way. */
  userId?: string;
}

/** For the site's own key and the command line. */
export function fullAuthority(site: Site, by: Actor): Authority {
  return { ...by, site, role: "admin", capabilities: capabilitiesOf(site, "admin") ?? [], teams: [] };
}

export function personalAuthority(site: Site, session: ActiveSession, address: string): Authority {
  const { role = "", capabilities = [], teams = [] } = membershipOf(session, site) ?? {};
  return { actor: session.user.email, address, userId: session.user.id, site, role, capabilities, teams };
}

export function requireCapability({ capabilities }: Grant, capability: string): void {
  if (!capabilities.includes(capability))
    throw new FoyerError("FORBIDDEN", { reason: `This takes ${capability}.` });
}

function covers(holder: Grant | undefined, wanted: Grant): boolean {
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
    covers(now ?? undefined, by) &&
    by.teams.every((seat) =>
      covers(
        now?.teams.find(({ team }) => team === seat.team),
        seat,
      ),
    );
  if (!isHeld) throw new FoyerError("FORBIDDEN", { reason: "Your roles have just changed." });
}

export interface AccessChange {
  tx: Transaction;
  /** A role as it is now, under the lock, and not as the cached site has it. */
  grantOf: (role: string) => Grant;
  record: (type: AuditEntry["type"], detail: AuditEntry["detail"], userId?: string) => Promise<void>;
}

/** Changes to one site's access take turns, so that a role cannot be deleted or widened while it is being given. */
export function changeAccess<Result>(
  by: Authority,
  change: (change: AccessChange) => Promise<Result>,
): Promise<Result> {
  const { site, actor, address } = by;
  return transaction(async (tx) => {
    await lockName(tx, `site ${site.id}`);
    const customRoles = await tx.siteRole.findMany({ where: { siteId: site.id } });
    if (by.userId) await requireStillHeld(tx, by, { ...site, customRoles }, by.userId);
    return change({
      tx,
      grantOf(role) {
        const capabilities = capabilitiesOf({ customRoles }, role);
        if (!capabilities) throw new FoyerError("ROLE_NOT_FOUND", { field: "role" });
        return { role, capabilities };
      },
      record: (type, detail, userId) =>
        recordEvent(tx, {
          type,
          actor,
          address,
          userId,
          siteId: site.id,
          detail: { site: site.slug, ...detail },
        }),
    });
  });
}
