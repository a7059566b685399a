import type { SessionResult } from "./session.js";

export interface CapabilityScope {
  /** A team's slug, to ask about the person's role in that team. */
  team?: string;
}

/** False for anyone who is not a signed-in member, and while the hub is unavailable. */
export function can(
  result: SessionResult | undefined,
  capability: string,
  { team }: CapabilityScope = {},
): boolean {
  const membership = result?.status === "signed-in" ? result.membership : null;
  if (!membership) return false;
  const onSite = membership.capabilities.includes(capability);
  if (team === undefined) return onSite;

  const seat = membership.teams.find((held) => held.team === team);
  // The hub's own rule: a site role reaches into teams only if it may manage them.
  const reachesTeams = membership.capabilities.includes("manage_teams");
  return (seat?.capabilities.includes(capability) ?? false) || (reachesTeams && onSite);
}
