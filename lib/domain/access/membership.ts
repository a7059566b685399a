import { z } from "zod";
import { db, type Transaction } from "@/lib/platform/db/client";
import { notices } from "@/lib/platform/db/notices";
import { FoyerError } from "@/lib/platform/http/errors";
import type { Site } from "@/lib/domain/network/directory";
import type { ActiveSession, HeldRole } from "@/lib/domain/sessions/load";
import { capabilitiesOf, JOINING_ROLE, NETWORK_CAPABILITIES } from "./roles";

const grant = { role: z.string(), capabilities: z.array(z.string()) };

export const membershipSchema = z
  .object({
    site: z.string().describe("The site's slug, the same on each of its hosts."),
    ...grant,
    teams: z.array(z.object({ team: z.string(), ...grant })),
  })
  .meta({ id: "Membership" });

/** What a person may do on one site. */
export type Membership = z.infer<typeof membershipSchema>;

type Holder = Pick<ActiveSession, "isNetworkAdmin" | "roles">;

/** A network admin is an admin of every site, member or not. */
export function membershipOf(holder: Holder, site: Site): Membership | null {
  const held = holder.roles.find(({ siteId }) => siteId === site.id);
  const role = holder.isNetworkAdmin ? "admin" : held?.role;
  if (role === undefined) return null;
  return {
    site: site.slug,
    role,
    capabilities: [
      ...(capabilitiesOf(site, role) ?? []),
      ...(holder.isNetworkAdmin ? NETWORK_CAPABILITIES : []),
    ],
    teams: (held?.teams ?? []).map((seat) => ({
      ...seat,
      capabilities: capabilitiesOf(site, seat.role) ?? [],
    })),
  };
}

/** Keeps the role of someone who is a member already. */
export async function addMember(tx: Transaction, siteId: string, userId: string): Promise<void> {
  await tx.membership.createMany({ data: { siteId, userId, role: JOINING_ROLE }, skipDuplicates: true });
}

async function joinIfAllowed(session: ActiveSession, site: Site): Promise<Membership | null> {
  if (session.roles.some(({ siteId }) => siteId === site.id)) return membershipOf(session, site);
  // The policy is read again, and held, since the site may just be closing.
  const [open] = await db().$queryRaw<unknown[]>`
    WITH open AS (SELECT id FROM "Site" WHERE id = ${site.id}::uuid AND policy <> 'members_only' FOR SHARE), joined AS (
      INSERT INTO "Membership" ("siteId", "userId", role, "isSelfJoined")
      SELECT id, ${session.user.id}::uuid, ${JOINING_ROLE}, true FROM open
      ON CONFLICT DO NOTHING
    )
    SELECT id FROM open`;
  if (!open) return null;
  await notices().settle();
  const joined: HeldRole = { siteId: site.id, role: JOINING_ROLE, teams: [] };
  return membershipOf({ ...session, roles: [joined] }, site);
}

export async function joinSite(session: ActiveSession, site: Site): Promise<Membership> {
  const membership = await joinIfAllowed(session, site);
  if (!membership) throw new FoyerError("NOT_A_MEMBER");
  return membership;
}

/** An open site is joined by coming to it. */
export async function visitSite(session: ActiveSession, site: Site): Promise<Membership | null> {
  return site.policy === "open" ? joinIfAllowed(session, site) : membershipOf(session, site);
}
