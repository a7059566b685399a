import { z } from "zod";
import type { Actor } from "@/lib/domain/access/authority";
import { dismissConflict, moveConflictedAddress } from "@/lib/flows/admin/conflicts";
import { discardMail, retryMail } from "@/lib/flows/admin/failed-mail";
import { freeAddress, linkNewcomer, setUserEmail, unlinkUserIdentity } from "@/lib/flows/admin/ownership";
import { makeSignInLink } from "@/lib/flows/admin/sign-in-link";
import * as users from "@/lib/flows/admin/users";
import { db } from "@/lib/platform/db/client";
import { FoyerError } from "@/lib/platform/http/errors";
import type { Fields } from "@/lib/platform/http/input";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { adminForm, givenTo, segment, showOnce } from "@/lib/flows/routes/signed-in-form";
import type { RouteHandler } from "@/lib/flows/routes/route";
import { typedEmail } from "@/lib/domain/users/email";
import { requireUser } from "@/lib/domain/users/find";

const withId = z.object({ id: z.uuid() });
const withConfirmation = withId.extend({ confirm: z.string() });
const userPage = ({ id }: Fields): `/${string}` => `/admin/users/${segment(id)}`;
const conflictsPage = (): `/${string}` => "/admin/conflicts";
const mailPage = (): `/${string}` => "/admin/mail";

function userAction(
  change: (by: Actor, id: string) => Promise<unknown>,
  needs: "hub-cookie" | "recent-sign-in" = "hub-cookie",
): RouteHandler {
  return adminForm(withId, { page: userPage, needs }, (admin, { id }) => change(admin.overNetwork(), id));
}

export const networkForms = {
  deactivate: userAction(users.deactivateUser),
  reactivate: userAction(users.reactivateUser),
  "sign-out-user": userAction(users.signOutUser),
  "reset-two-factor": userAction(users.resetTwoFactor, "recent-sign-in"),
  promote: userAction((by, id) => users.setNetworkAdmin(by, id, true).then(givenTo), "recent-sign-in"),
  demote: userAction((by, id) => users.setNetworkAdmin(by, id, false), "recent-sign-in"),

  "sign-in-link": adminForm(
    withId,
    { page: userPage, section: "sign-in-link", needs: "recent-sign-in" },
    async (admin, { id }, browser) => {
      const url = await makeSignInLink(admin.overNetwork(), id);
      return showOnce(
        browser,
        "admin/sign-in-link",
        { id, url },
        { path: userPage({ id }), fragment: "sign-in-link" },
      );
    },
  ),
  "set-email": adminForm(
    withId.extend({ email: z.string().max(400) }),
    { page: userPage, section: "address", needs: "recent-sign-in", keep: ["email"] },
    (admin, { id, email }) => setUserEmail(admin.overNetwork(), id, email),
  ),
  "unlink-identity": adminForm(
    withId.extend({ identity: z.uuid() }),
    { page: userPage, section: "identities", needs: "recent-sign-in", done: "unlinked" },
    (admin, { id, identity }) => unlinkUserIdentity(admin.overNetwork(), id, identity),
  ),
  "link-newcomer": adminForm(
    withId.extend({ subject: z.string() }),
    { page: conflictsPage, needs: "recent-sign-in", done: "resolved" },
    (admin, { id, subject }) => linkNewcomer(admin.overNetwork(), id, subject),
  ),
  "free-address": adminForm(
    withId,
    { page: conflictsPage, needs: "recent-sign-in", done: "resolved" },
    (admin, { id }) => freeAddress(admin.overNetwork(), id),
  ),

  "delete-user": adminForm(
    withConfirmation,
    { page: userPage, section: "delete", needs: "recent-sign-in", keep: ["confirm"] },
    async (admin, { id, confirm }) => {
      const by = admin.overNetwork();
      if (typedEmail(confirm) !== (await requireUser(db(), id)).email) {
        throw new FoyerError("CONFIRMATION_MISMATCH", { field: "confirm" });
      }
      await users.removeUser(by, id);
      return redirectTo(hubUrl("/admin/users", { done: "removed" }));
    },
  ),

  "dismiss-conflict": adminForm(
    withId,
    { page: conflictsPage, done: "resolved", needs: "hub-cookie" },
    (admin, { id }) => dismissConflict(admin.overNetwork(), id),
  ),
  "move-address": adminForm(
    withConfirmation,
    { page: conflictsPage, needs: "recent-sign-in", done: "resolved" },
    (admin, { id, confirm }) => moveConflictedAddress(admin.overNetwork(), id, confirm),
  ),

  "retry-mail": adminForm(
    withId.partial(),
    { page: mailPage, done: "retried", needs: "hub-cookie" },
    (admin, { id }) => retryMail(admin.overNetwork(), id),
  ),
  "discard-mail": adminForm(
    withId,
    { page: mailPage, done: "removed", needs: "hub-cookie" },
    (admin, { id }) => discardMail(admin.overNetwork(), id),
  ),
};
