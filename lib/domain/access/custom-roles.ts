import { z } from "zod";
import { FoyerError } from "@/lib/platform/http/errors";
import { changeAccess, requireCapability, requireToHold, type Authority } from "./authority";
import { parseSlug } from "./names";
import { BUILT_IN_ROLES, NETWORK_CAPABILITIES, type RoleView } from "./roles";

export const capabilityList = z
  .array(
    z.string().regex(/^[a-z][a-z0-9_.:-]{0,63}$/, "A capability is a lower-case word such as sell_tickets."),
  )
  .max(100);

// Every instance keeps all roles in memory.
const MAX_ROLES = 100;

function parseCustomName(name: string): string {
  if (BUILT_IN_ROLES.has(name)) throw new FoyerError("BUILT_IN", { field: "role" });
  return parseSlug(name, "role");
}

export async function defineRole(by: Authority, roleName: string, wanted: string[]): Promise<RoleView> {
  requireCapability(by, "manage_roles");
  const name = parseCustomName(roleName);
  const capabilities = [...new Set(wanted)];
  if (capabilities.some((capability) => NETWORK_CAPABILITIES.includes(capability))) {
    throw new FoyerError("EXCEEDS_OWN_CAPABILITIES", { field: "capabilities" });
  }
  const siteId = by.site.id;
  await changeAccess(by, async ({ tx, record }) => {
    const where = { siteId_name: { siteId, name } };
    const before = await tx.siteRole.findUnique({ where });
    requireToHold(by, { role: name, capabilities: [...capabilities, ...(before?.capabilities ?? [])] });
    if (!before && (await tx.siteRole.count({ where: { siteId } })) >= MAX_ROLES) {
      throw new FoyerError("INVALID_REQUEST", { reason: `A site can define ${MAX_ROLES} roles.` });
    }
    await tx.siteRole.upsert({ where, create: { siteId, name, capabilities }, update: { capabilities } });
    await record("role-defined", { role: name, capabilities: capabilities.join(" ") });
  });
  return { name, capabilities, builtIn: false };
}

export async function deleteRole(by: Authority, roleName: string): Promise<void> {
  requireCapability(by, "manage_roles");
  const role = parseCustomName(roleName);
  const siteId = by.site.id;
  await changeAccess(by, async ({ tx, grantOf, record }) => {
    requireToHold(by, grantOf(role));
    // First, since whoever is just taking one of these is a holder by the time that it is gone.
    await tx.waitingRole.deleteMany({ where: { siteId, role } });
    await tx.invitation.deleteMany({ where: { siteId, role } });
    const holder =
      (await tx.membership.findFirst({ where: { siteId, role } })) ??
      (await tx.teamMember.findFirst({ where: { siteId, role } }));
    if (holder) throw new FoyerError("ROLE_IN_USE");
    await tx.siteRole.delete({ where: { siteId_name: { siteId, name: role } } });
    await record("role-deleted", { role });
  });
}
