import { z } from "zod";
import { rolesWaitingFor } from "@/lib/domain/access/waiting-roles";
import { listDevices, type Device } from "@/lib/flows/account/devices";
import { db } from "@/lib/platform/db/client";
import type { AddressContest, Identity, User } from "@/lib/platform/db/generated/client";
import { hasNoAddress } from "@/lib/domain/mail/no-address";
import { hasSecondFactor } from "@/lib/domain/methods/totp/second-factor";
import { sites, type Site } from "@/lib/domain/network/directory";
import { userNamed } from "@/lib/domain/users/find";

export interface UserDetails {
  user: Omit<User, "passwordHash" | "firstHashDigest">;
  contest: AddressContest | null;
  /** The newest first, as far back as the audit log goes. */
  formerEmails: string[];
  waitingRoles: { site: string; role: string }[];
  hasPassword: boolean;
  hasTwoFactor: boolean;
  identities: Omit<Identity, "sealedGrant">[];
  devices: Device[];
  memberships: { site: Site; role: string; teams: string[] }[];
}

async function formerEmailsOf({ id, email }: Pick<User, "id" | "email">): Promise<string[]> {
  const where = { userId: id, type: "email-changed" };
  const changes = await db().auditEvent.findMany({ where, orderBy: { at: "desc" }, take: 20 });
  const emails = changes.flatMap(
    ({ detail }) => z.object({ from: z.string() }).safeParse(detail).data?.from ?? [],
  );
  return [...new Set(emails)].filter((former) => former !== email && !hasNoAddress({ email: former }));
}

export async function loadUserDetails(name: string): Promise<UserDetails | undefined> {
  const found = await db().user.findUnique({
    where: userNamed(name),
    omit: { firstHashDigest: true },
    include: {
      contest: true,
      identities: { omit: { sealedGrant: true } },
      memberships: { include: { teams: true } },
    },
  });
  if (!found) return undefined;
  const { passwordHash, identities, memberships, contest, ...user } = found;
  return {
    user,
    contest,
    formerEmails: await formerEmailsOf(user),
    waitingRoles: await rolesWaitingFor(db(), user.email),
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
