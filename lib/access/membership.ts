import { z } from "zod";
import { db, type Transaction } from "@/lib/db/client";
import { notices } from "@/lib/db/notices";
import { FoyerError } from "@/lib/http/errors";
import type { Site } from "@/lib/network/directory";
import type { ActiveSession, HeldRole } from "@/lib/sessions/load";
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

export async function joinSite(session: ActiveSession, site: Site): Promise<Membership | null> {
  if (session.roles.some(({ siteId }) => siteId === site.id)) return membershipOf(session, site);
  if (site.policy === "members_only") throw new FoyerError("NOT_A_MEMBER");
  await addMember(db(), site.id, session.user.id);
  await notices().settle();
  const joined: HeldRole = { siteId: site.id, role: JOINING_ROLE, teams: [] };
  return membershipOf({ ...session, roles: [joined] }, site);
}

/** An open site is joined by coming to it. */
export async function visitSite(session: ActiveSession, site: Site): Promise<Membership | null> {
  return site.policy === "open" ? joinSite(session, site) : membershipOf(session, site);
}
