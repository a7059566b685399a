import type { Site } from "@/lib/domain/network/directory";

const subscriber = ["read"];
const contributor = [...subscriber, "edit_posts", "delete_posts"];
const author = [...contributor, "publish_posts", "upload_files"];
const editor = [
  ...author,
  "edit_others_posts",
  "delete_others_posts",
  "moderate_comments",
  "manage_categories",
];
const admin = [...editor, "manage_members", "manage_roles", "manage_teams", "manage_options"];

export const BUILT_IN_ROLES = new Map(Object.entries({ admin, editor, author, contributor, subscriber }));

/** What someone gets by joining. */
export const JOINING_ROLE = "subscriber";

/** Only network admins hold these. No role can contain them. */
export const NETWORK_CAPABILITIES = ["manage_network", "manage_sites"];

/** Undefined when the site has no such role. An admin also holds whatever the site's own roles name. */
export function capabilitiesOf(site: Pick<Site, "customRoles">, role: string): string[] | undefined {
  if (role === "admin")
    return [...new Set([...admin, ...site.customRoles.flatMap(({ capabilities }) => capabilities)])];
  return BUILT_IN_ROLES.get(role) ?? site.customRoles.find(({ name }) => name === role)?.capabilities;
}

export interface RoleView {
  name: string;
  capabilities: string[];
  builtIn: boolean;
}

export function listRoles(site: Site): RoleView[] {
  const names = [...BUILT_IN_ROLES.keys(), ...site.customRoles.map(({ name }) => name)];
  return names.map((name) => ({
    name,
    capabilities: capabilitiesOf(site, name) ?? [],
    builtIn: BUILT_IN_ROLES.has(name),
  }));
}
