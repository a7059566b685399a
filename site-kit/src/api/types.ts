import type { Membership, User } from "../session.js";

export interface Site {
  slug: string;
  name: string;
  policy: "open" | "self-join" | "members-only";
  hosts: string[];
  writesNetworkMetadata: boolean;
  /** Absent from a hub older than 0.2.0. */
  admitsInvitees?: boolean;
}

export type MemberUser = Pick<User, "id" | "email" | "emailVerified" | "username" | "name" | "avatarUrl">;

export interface Member {
  user: MemberUser;
  role: string;
  teams: { team: string; role: string }[];
  /** ISO 8601. */
  joinedAt: string;
}

export interface Invitation {
  id: string;
  email: string;
  site: string;
  role: string;
  /** Leads to the sign-up page. It proves nothing. */
  url: string;
  state: "open" | "expired" | "lapsed" | "taken";
  /** ISO 8601. */
  expiresAt: string;
}

export interface Role {
  name: string;
  capabilities: string[];
  builtIn: boolean;
}

export interface Team {
  slug: string;
  name: string;
  members: { user: MemberUser; role: string }[];
}

export interface Metadata {
  network: Record<string, unknown>;
  site: Record<string, unknown>;
}

/** `/api/sites/current`. A `user` is an id or an email. Each call rejects with `FoyerApiError`. */
export interface SiteCalls {
  site(): Promise<Site>;
  members(page?: { after?: string; limit?: number }): Promise<{ members: Member[]; next: string | null }>;
  member(user: string): Promise<Member>;
  setMember(user: string, role: string): Promise<Member>;
  removeMember(user: string): Promise<void>;
  metadata(user: string): Promise<Metadata>;
  /** Sets the keys that it names; `null` removes one. */
  changeMetadata(user: string, changes: Partial<Metadata>): Promise<Metadata>;
  invitations(page?: {
    after?: string;
    limit?: number;
  }): Promise<{ invitations: Invitation[]; next: string | null }>;
  invite(email: string, options?: { role?: string; locale?: string }): Promise<Invitation>;
  /** `invitation` is its id or its address. */
  resendInvitation(invitation: string, options?: { locale?: string }): Promise<Invitation>;
  withdrawInvitation(invitation: string): Promise<void>;
  roles(): Promise<{ roles: Role[] }>;
  defineRole(role: string, capabilities: string[]): Promise<Role>;
  deleteRole(role: string): Promise<void>;
  teams(): Promise<{ teams: Omit<Team, "members">[] }>;
  team(team: string): Promise<Team>;
  saveTeam(team: string, name: string): Promise<Team>;
  deleteTeam(team: string): Promise<void>;
  setTeamMember(team: string, user: string, role: string): Promise<Team>;
  removeTeamMember(team: string, user: string): Promise<void>;
}

/** For a site's server, with all the rights of the site's key. */
export interface SiteApi extends SiteCalls {
  rotateKey(graceSeconds?: number): Promise<{ key: string }>;
}

/** For a page, with the rights of the person who is signed in. */
export interface PageApi extends SiteCalls {
  me(): Promise<{ membership: Membership | null; metadata: Metadata | null }>;
  join(): Promise<{ membership: Membership | null }>;
  leave(): Promise<void>;
}
