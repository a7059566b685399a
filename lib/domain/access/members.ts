import { z } from "zod";
import { db, type Transaction } from "@/lib/platform/db/client";
import type { Prisma, User } from "@/lib/platform/db/generated/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { requireUser, userNamed } from "@/lib/domain/users/find";
import { changeAccess, requireCapability, requireToHold, type Authority } from "./authority";
import { JOINING_ROLE } from "./roles";
import { withdrawWaitingRole } from "./waiting-roles";

export const memberUserSchema = z.object({
  id: z.uuid(),
  email: z.string(),
  emailVerified: z.boolean().describe("False: whoever holds this account may not own its address."),
  username: z.string().nullable(),
  name: z.string().nullable(),
  avatarUrl: z.string().nullable(),
});

export const MEMBER_USER = {
  select: { id: true, email: true, emailVerified: true, username: true, name: true, avatarUrl: true },
} as const;

export const memberSchema = z
  .object({
    user: memberUserSchema,
    role: z.string(),
    teams: z.array(z.object({ team: z.string(), role: z.string() })),
    joinedAt: z.iso.datetime(),
  })
  .meta({ id: "Member" });

export type Member = z.infer<typeof memberSchema>;

export const pageQuery = z.object({
  after: z.uuid().optional().describe("The `next` of the previous page."),
  limit: z.coerce.number().int().min(1).max(200).default(50),
});

async function findMembers(
  tx: Transaction,
  where: Prisma.MembershipWhereInput,
  take: number,
): Promise<Member[]> {
  const rows = await tx.membership.findMany({
    where,
    take,
    orderBy: { userId: "asc" },
    select: { role: true, createdAt: true, user: MEMBER_USER, teams: { orderBy: { teamSlug: "asc" } } },
  });
  return rows.map(({ user, role, teams, createdAt }) => ({
    user,
    role,
    teams: teams.map((seat) => ({ team: seat.teamSlug, role: seat.role })),
    joinedAt: createdAt.toISOString(),
  }));
}

export async function listMembers(
  by: Authority,
  { after, limit }: z.infer<typeof pageQuery>,
): Promise<{ members: Member[]; next: string | null }> {
  requireCapability(by, "manage_members");
  const found = await findMembers(db(), { siteId: by.site.id, userId: after && { gt: after } }, limit + 1);
  const members = found.slice(0, limit);
  return { members, next: found.length > limit ? (members.at(-1)?.user.id ?? null) : null };
}

/** Someone who is no member of this site looks the same as someone who does not exist. */
export async function requireMember(tx: Transaction, siteId: string, userName: string): Promise<Member> {
  const { id, email, username } = userNamed(userName);
  const [member] = await findMembers(tx, { siteId, user: { id, email, username } }, 1);
  if (!member) throw new FoyerError("MEMBER_NOT_FOUND", { field: "user" });
  return member;
}

export async function getMember(by: Authority, userName: string): Promise<Member> {
  requireCapability(by, "manage_members");
  return requireMember(db(), by.site.id, userName);
}

/** Whoever confirms a pending account's address need not be the person who was meant. */
export async function requireConfirmedUser(tx: Transaction, userName: string): Promise<User> {
  const user = await requireUser(tx, userName);
  if (user.status === "pending") throw new FoyerError("USER_NOT_FOUND", { field: "user" });
  return user;
}

/** Adds a user of the network to the site, or changes their role. */
export async function setMember(by: Authority, userName: string, role: string): Promise<Member> {
  requireCapability(by, "manage_members");
  const siteId = by.site.id;
  return changeAccess(by, async ({ tx, grantOf, record }) => {
    requireToHold(by, grantOf(role));
    const { id: userId, email } = await requireConfirmedUser(tx, userName);
    const where = { siteId_userId: { siteId, userId } };
    const before = await tx.membership.findUnique({ where });
    if (before) requireToHold(by, grantOf(before.role));
    await withdrawWaitingRole(tx, siteId, email);
    if (before?.role !== role || before.isSelfJoined) {
      await tx.membership.upsert({
        where,
        create: { siteId, userId, role },
        update: { role, isSelfJoined: false },
      });
      await record("member-set", { role }, userId);
    }
    return requireMember(tx, siteId, userId);
  });
}

/** Their seats in the site's teams, and the site's metadata on them, go too. */
export async function removeMember(by: Authority, userName: string): Promise<void> {
  requireCapability(by, "manage_members");
  return changeAccess(by, async ({ tx, grantOf, record }) => {
    const { user, role, teams } = await requireMember(tx, by.site.id, userName);
    for (const held of [{ role }, ...teams]) requireToHold(by, grantOf(held.role));
    await tx.membership.deleteMany({ where: { siteId: by.site.id, userId: user.id } });
    await withdrawWaitingRole(tx, by.site.id, user.email);
    // Or they would come back by proving their address.
    if (!user.emailVerified)
      await tx.invitation.deleteMany({ where: { siteId: by.site.id, email: user.email } });
    await record("member-removed", {}, user.id);
  });
}

/** Where anyone may join, leaving and coming back must not shed a role that allows less than a newcomer's. */
export async function leaveSite(by: Authority, userId: string): Promise<void> {
  const where = { siteId: by.site.id, userId };
  await changeAccess(
    { ...by, role: "", capabilities: [], teams: [] },
    async ({ tx, site, grantOf, record }) => {
      const held = await tx.membership.findFirst({ where });
      if (!held) return;
      if (site.policy !== "members_only") requireToHold(grantOf(held.role), grantOf(JOINING_ROLE));
      await tx.membership.deleteMany({ where });
      await record("member-removed", {}, userId);
    },
  );
}
