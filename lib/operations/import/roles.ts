import { capabilitiesOf, JOINING_ROLE } from "@/lib/domain/access/roles";
import type { Site } from "@/lib/domain/network/directory";
import { quoted, Skip, unreadable } from "./problems";

/** The role for a row's roles, or null for someone who is to be no member. */
export type RoleChooser = (written: string | undefined) => string | null | Skip;

const normalize = (role: string): string => role.trim().toLowerCase().replace(/\s+/g, "_");

export function unknownRole(written: string): Skip {
  return new Skip(
    "unknown_role",
    `The site has no role ${quoted(written)}. Define it with foyer sites roles set, or add --role THEIRS=OURS.`,
  );
}

/** `renames` are of the form THEIRS=OURS. */
export function roleChooser(site: Site | undefined, renames: string[]): RoleChooser {
  if (!site && renames.length > 0) throw unreadable("--role needs --site.");
  if (!site) return () => null;
  const names = new Map([["administrator", "admin"]]);
  for (const rename of renames) {
    const [theirs = "", ours = ""] = rename.split("=").map(normalize);
    if (!capabilitiesOf(site, ours))
      throw unreadable(
        `--role ${quoted(rename)} must end in one of the site's roles, as in customer=subscriber.`,
      );
    names.set(theirs, ours);
  }
  const strength = (role: string): number => capabilitiesOf(site, role)?.length ?? -1;

  return (written) => {
    if (written === undefined) return JOINING_ROLE;
    const roles = written.split(/[,;|]/).map(normalize).filter(Boolean);
    // A member has one role here. Plugins add further ones of their own, which need not be known.
    const [best] = roles.map((role) => names.get(role) ?? role).sort((a, b) => strength(b) - strength(a));
    if (best === undefined) return null;
    return strength(best) < 0 ? unknownRole(written) : best;
  };
}
