import { FoyerApiError } from "./fetch-json.js";
import type { SiteCalls } from "./types.js";

export const SITE_API = "/api/sites/current";

/** Sends one call. `path` is below `SITE_API`. */
export type Send = (method: string, path: string, body?: object) => Promise<unknown>;

/** A URL drops these or climbs by them, which would turn "remove a team's member" into "delete the team". */
export const isPathSegment = (name: string): boolean => !["", ".", ".."].includes(name);

type Call = <Answer>(method: string, names: string[], body?: object) => Promise<Answer>;

export function callerOf(send: Send): Call {
  return async <Answer>(method: string, names: string[], body?: object): Promise<Answer> => {
    if (!names.every(isPathSegment))
      throw new FoyerApiError(400, "INVALID_REQUEST", "A user, role or team has no usable name.");
    return (await send(method, names.map((name) => `/${encodeURIComponent(name)}`).join(""), body)) as Answer;
  };
}

export function siteCalls(send: Send): SiteCalls {
  const call = callerOf(send);
  function list<Answer>(
    name: string,
    { after, limit }: { after?: string; limit?: number } = {},
  ): Promise<Answer> {
    const query = new URLSearchParams({ ...(after && { after }), ...(limit && { limit: String(limit) }) });
    return send("GET", `/${name}?${query.toString()}`) as Promise<Answer>;
  }
  return {
    site: () => call("GET", []),
    members: (page) => list("members", page),
    member: (user) => call("GET", ["members", user]),
    setMember: (user, role) => call("PUT", ["members", user], { role }),
    removeMember: (user) => call("DELETE", ["members", user]),
    metadata: (user) => call("GET", ["members", user, "metadata"]),
    changeMetadata: (user, changes) => call("PATCH", ["members", user, "metadata"], changes),
    invitations: (page) => list("invitations", page),
    invite: (email, options) => call("POST", ["invitations"], { ...options, email }),
    resendInvitation: (invitation, options = {}) =>
      call("POST", ["invitations", invitation, "resend"], options),
    withdrawInvitation: (invitation) => call("DELETE", ["invitations", invitation]),
    roles: () => call("GET", ["roles"]),
    defineRole: (role, capabilities) => call("PUT", ["roles", role], { capabilities }),
    deleteRole: (role) => call("DELETE", ["roles", role]),
    teams: () => call("GET", ["teams"]),
    team: (team) => call("GET", ["teams", team]),
    saveTeam: (team, name) => call("PUT", ["teams", team], { name }),
    deleteTeam: (team) => call("DELETE", ["teams", team]),
    setTeamMember: (team, user, role) => call("PUT", ["teams", team, "members", user], { role }),
    removeTeamMember: (team, user) => call("DELETE", ["teams", team, "members", user]),
  };
}
