import { listDevices, type Device } from "@/lib/account/devices";
import { db } from "@/lib/db/client";
import type { Identity, User } from "@/lib/db/generated/client";
import { hasSecondFactor } from "@/lib/methods/totp/second-factor";
import { sites, type Site } from "@/lib/network/directory";
import { userNamed } from "@/lib/users/find";

export interface UserDetails {
  user: Omit<User, "passwordHash">;
  hasPassword: boolean;
  hasTwoFactor: boolean;
  identities: Omit<Identity, "sealedGrant">[];
  devices: Device[];
  memberships: { site: Site; role: string; teams: string[] }[];
}

export async function loadUserDetails(name: string): Promise<UserDetails | undefined> {
  const found = await db().user.findUnique({
    where: userNamed(name),
    include: { identities: { omit: { sealedGrant: true } }, memberships: { include: { teams: true } } },
  });
  if (!found) return undefined;
  const { passwordHash, identities, memberships, ...user } = found;
  return {
    user,
    hasPassword: passwordHash !== null,
    hasTwoFactor: await hasSecondFactor(db(), user.id),
    identities,
    devices: await listDevices(user.id),
    memberships: memberships.flatMap(({ siteId, role, teams }) => {
      const site = sites().find(siteId);
      return site ? { site, role, teams: teams.map((seat) => `${seat.teamSlug}: ${seat.role}`) } : [];
    }),
  };
}
