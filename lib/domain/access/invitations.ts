// What an invitation gives, and when. Making and withdrawing one is in lib/flows/admin/invitations.ts.
import { attachInvitationEvents, recordEvent } from "@/lib/domain/audit/events";
import { HUB_SITE_ID, SITE_COLUMNS, type Site } from "@/lib/domain/network/directory";
import type { Transaction } from "@/lib/platform/db/client";
import type { Invitation, Membership, User } from "@/lib/platform/db/generated/client";
import { raw, sql, type Sql } from "@/lib/platform/db/prepared";
import { covers } from "./authority";
import { membershipOf } from "./membership";
import { capabilitiesOf, JOINING_ROLE } from "./roles";

export interface LoadedInvitation extends Invitation {
  site: Site;
  hasWorkingKey: boolean;
  /** `role` is theirs on the invitation's site. */
  maker: (Pick<User, "status" | "isNetworkAdmin"> & { role: string | null }) | null;
}

/** `rest` follows WHERE, and calls the invitation `i`. Site and maker are read with it, and from no cache. */
export function loadInvitations(tx: Transaction, rest: Sql): Promise<LoadedInvitation[]> {
  return tx.$queryRaw`
    SELECT i.*,
      (SELECT to_json(site) FROM (SELECT ${raw(SITE_COLUMNS)} FROM "Site" s WHERE id = i."siteId") site) AS site,
      (SELECT json_build_object('status', status, 'isNetworkAdmin', "isNetworkAdmin",
         'role', (SELECT role FROM "Membership" WHERE "userId" = u.id AND "siteId" = i."siteId"))
       FROM "User" u WHERE id = i."makerId") AS maker,
      EXISTS (SELECT FROM "SiteKey" WHERE hash = i."keyHash" AND ("expiresAt" <= now()) IS NOT TRUE) AS "hasWorkingKey"
    FROM "Invitation" i WHERE ${rest}`;
}

export const INVITATION_STATES = ["open", "expired", "lapsed"] as const;

/** Or an admin could invite a second address of their own before they are removed. */
function makerCanStillGive(invitation: LoadedInvitation): boolean {
  const { maker, site, role, isFromOperator } = invitation;
  if (!maker) return isFromOperator || invitation.hasWorkingKey;
  if (maker.status !== "active") return false;
  if (isFromOperator) return maker.isNetworkAdmin;
  const roles = maker.role ? [{ siteId: site.id, role: maker.role, teams: [] }] : [];
  const held = membershipOf({ isNetworkAdmin: maker.isNetworkAdmin, roles }, site) ?? undefined;
  return covers(held, { role, capabilities: ["manage_members", ...(capabilitiesOf(site, role) ?? [])] });
}

export function stateOf(invitation: LoadedInvitation): (typeof INVITATION_STATES)[number] {
  if (invitation.expiresAt <= new Date()) return "expired";
  return makerCanStillGive(invitation) ? "open" : "lapsed";
}

/** They stay open until the commit. */
export async function openInvitationsFor(tx: Transaction, email: string): Promise<LoadedInvitation[]> {
  const found = await loadInvitations(tx, sql`email = ${email} ORDER BY id FOR UPDATE`);
  return found.filter((invitation) => stateOf(invitation) === "open");
}

/** Everyone joins the hub's own site, and nobody chose that role either. */
export function isUnchosen({ siteId, role, isSelfJoined }: Membership): boolean {
  return isSelfJoined || (siteId === HUB_SITE_ID && role === JOINING_ROLE);
}

/** For a user who has proved the invited address. A role that someone has chosen for them stays. */
export async function takeInvitation(
  tx: Transaction,
  { id, email, site, role }: LoadedInvitation,
  userId: string,
): Promise<void> {
  const siteId = site.id;
  await tx.invitation.delete({ where: { id } });
  const held = await tx.membership.findFirst({ where: { siteId, userId } });
  const isGiven = !held || isUnchosen(held);
  if (isGiven)
    await tx.membership.upsert({
      where: { siteId_userId: { siteId, userId } },
      create: { siteId, userId, role },
      update: { role, isSelfJoined: false },
    });
  await attachInvitationEvents(tx, userId, email);
  await recordEvent(tx, {
    type: "invitation-taken",
    userId,
    siteId,
    detail: { site: site.slug, role: isGiven ? role : null },
  });
}

/** One that is open stays: it may be meant for the address's next holder. */
export async function forgetInvitations(tx: Transaction, { id, email }: User): Promise<void> {
  const open = await openInvitationsFor(tx, email);
  await tx.invitation.deleteMany({
    where: { email, id: { notIn: open.map((invitation) => invitation.id) } },
  });
  await attachInvitationEvents(tx, id, email);
}
