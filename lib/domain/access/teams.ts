import { z } from "zod";
import { db, type Transaction } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { changeAccess, requireCapability, requireToHold, type Authority } from "./authority";
import { MEMBER_USER, memberUserSchema, requireConfirmedUser, requireMember } from "./members";
import { addMember } from "./membership";
import { parseDisplayName, parseSlug } from "./names";
import { JOINING_ROLE } from "./roles";

export const teamSummarySchema = z.object({ slug: z.string(), name: z.string() });
export const teamSchema = teamSummarySchema
  .extend({ members: z.array(z.object({ user: memberUserSchema, role: z.string() })) })
  .meta({ id: "Team" });

export type TeamSummary = z.infer<typeof teamSummarySchema>;
export type Team = z.infer<typeof teamSchema>;

// A site's teams are listed on one page, and a person's seats all go into one header.
const MAX_TEAMS = 1000;

const managesTeams = (by: Authority): boolean => by.capabilities.includes("manage_teams");

/** What counts inside one team: the actor's seat in it, and their site role if that lets them manage teams. */
function authorityInTeam(by: Authority, slug: string): Pick<Authority, "role" | "capabilities"> {
  const seat = by.teams.find(({ team }) => team === slug);
  if (!managesTeams(by)) return seat ?? { role: "", capabilities: [] };
  const role = seat?.role === "admin" ? "admin" : by.role;
  return { role, capabilities: [...by.capabilities, ...(seat?.capabilities ?? [])] };
}

function requireTeamManager(by: Authority, slug: string): void {
  if (!managesTeams(by)) requireCapability(authorityInTeam(by, slug), "manage_members");
}

async function loadTeam(tx: Transaction, siteId: string, slug: string): Promise<Team> {
  const team = await tx.team.findUnique({
    where: { siteId_slug: { siteId, slug } },
    include: {
      members: { orderBy: { userId: "asc" }, include: { membership: { select: { user: MEMBER_USER } } } },
    },
  });
  if (!team) throw new FoyerError("TEAM_NOT_FOUND");
  return {
    slug,
    name: team.name,
    members: team.members.map(({ membership, role }) => ({ user: membership.user, role })),
  };
}

/** All of the site's teams for someone who manages them, and otherwise the actor's own. */
export function listTeams(by: Authority): Promise<TeamSummary[]> {
  const slug = managesTeams(by) ? undefined : { in: by.teams.map(({ team }) => team) };
  return db().team.findMany({
    where: { siteId: by.site.id, slug },
    select: { slug: true, name: true },
    orderBy: { slug: "asc" },
  });
}

export async function getTeam(by: Authority, slug: string): Promise<Team> {
  if (!by.teams.some(({ team }) => team === slug)) requireCapability(by, "manage_teams");
  return loadTeam(db(), by.site.id, slug);
}

/** Creates a team, or renames it. */
export async function saveTeam(by: Authority, teamSlug: string, teamName: string): Promise<Team> {
  requireCapability(by, "manage_teams");
  const [siteId, name, slug] = [by.site.id, parseDisplayName(teamName), parseSlug(teamSlug, "slug")];
  return changeAccess(by, async ({ tx, record }) => {
    const isNew = (await tx.team.count({ where: { siteId, slug } })) === 0;
    if (isNew && (await tx.team.count({ where: { siteId } })) >= MAX_TEAMS)
      throw new FoyerError("TOO_MANY_TEAMS");
    await tx.team.upsert({
      where: { siteId_slug: { siteId, slug } },
      create: { siteId, slug, name },
      update: { name },
    });
    await record("team-saved", { team: slug });
    return loadTeam(tx, siteId, slug);
  });
}

export async function deleteTeam(by: Authority, slug: string): Promise<void> {
  requireCapability(by, "manage_teams");
  return changeAccess(by, async ({ tx, grantOf, record }) => {
    const { members } = await loadTeam(tx, by.site.id, slug);
    for (const { role } of members) requireToHold(authorityInTeam(by, slug), grantOf(role));
    await tx.team.delete({ where: { siteId_slug: { siteId: by.site.id, slug } } });
    await record("team-deleted", { team: slug });
  });
}

export async function setTeamMember(
  by: Authority,
  slug: string,
  userName: string,
  role: string,
): Promise<Team> {
  requireTeamManager(by, slug);
  const siteId = by.site.id;
  return changeAccess(by, async ({ tx, grantOf, record }) => {
    const team = await loadTeam(tx, siteId, slug);
    // A seat in a team makes someone a member of the site, which only those who manage its members may decide.
    const mayAdmit = by.capabilities.includes("manage_members");
    const { id: userId } = mayAdmit
      ? await requireConfirmedUser(tx, userName)
      : (await requireMember(tx, siteId, userName)).user;
    const before = team.members.filter(({ user }) => user.id === userId);
    for (const held of [{ role }, ...before]) requireToHold(authorityInTeam(by, slug), grantOf(held.role));

    if (!(await tx.membership.findFirst({ where: { siteId, userId } }))) {
      requireToHold(by, grantOf(JOINING_ROLE));
      await addMember(tx, siteId, userId);
      await record("member-set", { role: JOINING_ROLE }, userId);
    }
    const seat = { siteId, teamSlug: slug, userId };
    await tx.teamMember.upsert({
      where: { siteId_teamSlug_userId: seat },
      create: { ...seat, role },
      update: { role },
    });
    await record("team-member-set", { team: slug, role }, userId);
    return loadTeam(tx, siteId, slug);
  });
}

export async function removeTeamMember(by: Authority, slug: string, userName: string): Promise<void> {
  requireTeamManager(by, slug);
  return changeAccess(by, async ({ tx, grantOf, record }) => {
    const { user, teams } = await requireMember(tx, by.site.id, userName);
    const seat = teams.find(({ team }) => team === slug);
    if (!seat) throw new FoyerError("MEMBER_NOT_FOUND", { field: "user" });
    requireToHold(authorityInTeam(by, slug), grantOf(seat.role));
    await tx.teamMember.deleteMany({ where: { siteId: by.site.id, teamSlug: slug, userId: user.id } });
    await record("team-member-removed", { team: slug }, user.id);
  });
}
