import { z } from "zod";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { invite, resendInvitation, withdrawInvitation, type Invitation } from "@/lib/flows/admin/invitations";
import { adminForm } from "@/lib/flows/routes/signed-in-form";
import type { Fields } from "@/lib/platform/http/input";
import { slugField } from "@/lib/platform/http/typed";
import { onSite, sitePage } from "./site-forms";

/** The forms stand on the network's list, and on each site's. */
const page = (fields: Fields): `/${string}` =>
  fields.list === "network" ? "/admin/invitations" : `${sitePage(fields)}/invitations`;

const onList = onSite.extend({ list: z.string().optional() });
const withId = onList.extend({ id: z.uuid() });

function showOutcome(form: Fields, { state }: Invitation): Response {
  return redirectTo(hubUrl(page(form), { done: state === "taken" ? "invitedAndTaken" : "invited" }));
}

export const invitationForms = {
  invite: adminForm(
    onList.extend({ email: z.string().max(400), role: slugField.optional() }),
    { page, section: "invite", keep: ["email", "role"], needs: "hub-cookie" },
    async (admin, form, { locale }) =>
      showOutcome(form, await invite(admin.asInviterTo(form.site), { ...form, locale })),
  ),
  "resend-invitation": adminForm(withId, { page, needs: "hub-cookie" }, async (admin, form, { locale }) =>
    showOutcome(form, await resendInvitation(admin.asInviterTo(form.site), form.id, locale)),
  ),
  "withdraw-invitation": adminForm(
    withId,
    { page, done: "removed", needs: "hub-cookie" },
    (admin, { site, id }) => withdrawInvitation(admin.overSite(site), id),
  ),
};
