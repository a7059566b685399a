import { z } from "zod";
import { capabilityList, defineRole, deleteRole } from "@/lib/domain/access/custom-roles";
import { removeMember, setMember } from "@/lib/domain/access/members";
import { slugFrom } from "@/lib/domain/access/names";
import { deleteTeam, listTeams, removeTeamMember, saveTeam, setTeamMember } from "@/lib/domain/access/teams";
import type { Admin } from "@/lib/flows/admin/admin";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import type { Fields } from "@/lib/platform/http/input";
import { slugField, typedList, typedSlug } from "@/lib/platform/http/typed";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { adminForm, givenTo, segment } from "@/lib/flows/routes/signed-in-form";
import { requireUser } from "@/lib/domain/users/find";
import { onSite, sitePage } from "./site-forms";

const withUser = onSite.extend({ user: z.string() });
const onTeam = onSite.extend({ team: z.string() });
const role = slugField;

const membersPage = (fields: Fields): `/${string}` => `${sitePage(fields)}/members`;
const teamPage = (fields: Fields): `/${string}` => `${sitePage(fields)}/teams/${segment(fields.team)}`;

function parseCapabilities(text: string): string[] {
  const capabilities = capabilityList.safeParse(typedList(text).map(typedSlug)).data;
  if (!capabilities) throw new FoyerError("INVALID_SLUG", { field: "capabilities" });
  return capabilities;
}

interface Granting {
  site: string;
  user: string;
  role: string;
}

async function giveRole(admin: Admin, form: Granting): Promise<unknown> {
  return givenTo((await setMember(admin.overSite(form.site), form.user, form.role)).user);
}

async function giveSeat(admin: Admin, form: Granting & { team: string }): Promise<unknown> {
  await setTeamMember(admin.overSite(form.site), form.team, form.user, form.role);
  return givenTo(await requireUser(db(), form.user));
}

export const accessForms = {
  "set-member": adminForm(
    withUser.extend({ role }),
    { page: membersPage, section: "add", keep: ["user", "role"], needs: "hub-cookie" },
    giveRole,
  ),
  "change-member": adminForm(withUser.extend({ role }), { page: membersPage, needs: "hub-cookie" }, giveRole),
  "remove-member": adminForm(
    withUser,
    { page: membersPage, done: "removed", needs: "hub-cookie" },
    (admin, { site, user }) => removeMember(admin.overSite(site), user),
  ),

  "define-role": adminForm(
    onSite.extend({ role, capabilities: z.string() }),
    { page: sitePage, section: "roles", keep: ["role", "capabilities"], needs: "hub-cookie" },
    (admin, form) => defineRole(admin.overSite(form.site), form.role, parseCapabilities(form.capabilities)),
  ),
  "delete-role": adminForm(
    onSite.extend({ role }),
    { page: sitePage, section: "roles", done: "removed", needs: "hub-cookie" },
    (admin, form) => deleteRole(admin.overSite(form.site), form.role),
  ),

  "create-team": adminForm(
    onSite.extend({ name: z.string(), slug: slugField }),
    { page: sitePage, section: "teams", keep: ["name", "slug"], needs: "hub-cookie" },
    async (admin, form) => {
      const [by, slug] = [admin.overSite(form.site), form.slug || slugFrom(form.name)];
      // Saving would rename the team that has this slug.
      if ((await listTeams(by)).some((team) => team.slug === slug))
        throw new FoyerError("SLUG_TAKEN", { field: "slug" });
      await saveTeam(by, slug, form.name);
    },
  ),
  "rename-team": adminForm(
    onTeam.extend({ name: z.string() }),
    { page: teamPage, section: "settings", keep: ["name"], needs: "hub-cookie" },
    (admin, form) => saveTeam(admin.overSite(form.site), form.team, form.name),
  ),
  "delete-team": adminForm(
    onTeam,
    { page: teamPage, section: "settings", needs: "hub-cookie" },
    async (admin, form) => {
      await deleteTeam(admin.overSite(form.site), form.team);
      return redirectTo(hubUrl(sitePage(form), { done: "removed", section: "teams" }, "teams"));
    },
  ),
  "set-team-member": adminForm(
    onTeam.extend({ user: z.string(), role }),
    { page: teamPage, section: "add", keep: ["user", "role"], needs: "hub-cookie" },
    giveSeat,
  ),
  "change-team-member": adminForm(
    onTeam.extend({ user: z.string(), role }),
    { page: teamPage, needs: "hub-cookie" },
    giveSeat,
  ),
  "remove-team-member": adminForm(
    onTeam.extend({ user: z.string() }),
    { page: teamPage, done: "removed", needs: "hub-cookie" },
    (admin, form) => removeTeamMember(admin.overSite(form.site), form.team, form.user),
  ),
};
