import { COMMAND_LINE, fullAuthority, type Authority } from "@/lib/domain/access/authority";
import * as customRoles from "@/lib/domain/access/custom-roles";
import * as members from "@/lib/domain/access/members";
import { changeMetadata, getMetadata } from "@/lib/domain/access/metadata";
import * as roles from "@/lib/domain/access/roles";
import * as teams from "@/lib/domain/access/teams";
import { parseInput } from "@/lib/platform/http/input";
import { sites } from "@/lib/domain/network/directory";
import { parseMetadata, parseOptions } from "./arguments";
import type { Outcome } from "./hub-command";
import { shownEmail, table, unverifiedWarning } from "./output";

const on = (site: string): Authority => fullAuthority(sites().require(site), COMMAND_LINE);

function memberTable(list: members.Member[]): string {
  const rows = list.map(({ user, role, teams: seats }) => {
    const inTeams = seats.map((seat) => `${seat.team}:${seat.role}`).join(", ");
    return [shownEmail(user), role, inTeams || "-", user.name ?? "-"];
  });
  return rows.length > 0 ? table([["EMAIL", "ROLE", "TEAMS", "NAME"], ...rows]) : "No members.";
}

const memberOutcome = (member: members.Member): Outcome => ({
  value: member,
  text: memberTable([member]) + unverifiedWarning(member.user),
});

export async function listMembers(site: string, options: unknown): Promise<Outcome> {
  const page = await members.listMembers(on(site), parseOptions(members.pageQuery, options));
  return {
    value: page,
    text: memberTable(page.members) + (page.next ? `\nFor more, add --after ${page.next}` : ""),
  };
}

export async function showMember(site: string, user: string): Promise<Outcome> {
  return memberOutcome(await members.getMember(on(site), user));
}

export async function setMember(site: string, user: string, role: string): Promise<Outcome> {
  return memberOutcome(await members.setMember(on(site), user, role));
}

export async function removeMember(site: string, user: string): Promise<Outcome> {
  await members.removeMember(on(site), user);
  const caveat =
    on(site).site.policy === "members_only" ? "" : " They can join again: the site is not members-only.";
  return { value: { removed: user }, text: `${user} is removed from ${site}.${caveat}` };
}

function roleTable(list: roles.RoleView[]): string {
  const rows = list.map((role) => [
    role.name,
    role.builtIn ? "built-in" : "custom",
    role.capabilities.join(" "),
  ]);
  return table([["ROLE", "KIND", "CAPABILITIES"], ...rows]);
}

export function listRoles(site: string): Outcome {
  const list = roles.listRoles(sites().require(site));
  return { value: { roles: list }, text: roleTable(list) };
}

export async function setRole(site: string, name: string, capabilities: string[]): Promise<Outcome> {
  const role = await customRoles.defineRole(
    on(site),
    name,
    parseInput(customRoles.capabilityList, capabilities),
  );
  return { value: role, text: roleTable([role]) };
}

export async function deleteRole(site: string, name: string): Promise<Outcome> {
  await customRoles.deleteRole(on(site), name);
  return { value: { deleted: name }, text: `The role ${name} is deleted.` };
}

function teamOutcome(team: teams.Team): Outcome {
  const rows = team.members.map(({ user, role }) => [shownEmail(user), role]);
  return { value: team, text: `${team.slug}: ${team.name}\n${table(rows) || "No members."}` };
}

export async function listTeams(site: string): Promise<Outcome> {
  const list = await teams.listTeams(on(site));
  return { value: { teams: list }, text: table(list.map(({ slug, name }) => [slug, name])) || "No teams." };
}

export async function showTeam(site: string, team: string): Promise<Outcome> {
  return teamOutcome(await teams.getTeam(on(site), team));
}

export async function setTeam(site: string, team: string, name = team): Promise<Outcome> {
  return teamOutcome(await teams.saveTeam(on(site), team, name));
}

export async function deleteTeam(site: string, team: string): Promise<Outcome> {
  await teams.deleteTeam(on(site), team);
  return { value: { deleted: team }, text: `The team ${team} is deleted.` };
}

export async function setTeamMember(
  site: string,
  team: string,
  user: string,
  role: string,
): Promise<Outcome> {
  return teamOutcome(await teams.setTeamMember(on(site), team, user, role));
}

export async function removeTeamMember(site: string, team: string, user: string): Promise<Outcome> {
  await teams.removeTeamMember(on(site), team, user);
  return showTeam(site, team);
}

export async function metadata(site: string, user: string, json?: string): Promise<Outcome> {
  const value = await (json === undefined
    ? getMetadata(on(site), user)
    : changeMetadata(on(site), user, { site: parseMetadata(json) }));
  return { value, text: JSON.stringify(value, null, 2) };
}
