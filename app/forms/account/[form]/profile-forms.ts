import { z } from "zod";
import { deleteOwnAccount } from "@/lib/flows/account/delete";
import { confirmEmailChange, requestEmailChange } from "@/lib/flows/account/email";
import { removeAvatar, setAvatar, updateProfile } from "@/lib/flows/account/profile";
import { rememberLocale } from "@/lib/platform/http/client";
import { readMultipart } from "@/lib/platform/http/input";
import { localeSchema } from "@/lib/platform/i18n/locale";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { accountForm } from "@/lib/flows/routes/signed-in-form";
import { clearSessionCookies } from "@/lib/domain/sessions/cookies";

export const profileForms = {
  profile: accountForm(
    z.object({ name: z.string(), username: z.string(), locale: localeSchema }),
    { section: "profile", needs: "hub-cookie", done: "saved", keep: ["name", "username", "locale"] },
    async (owner, form, browser) => {
      await updateProfile(owner, form);
      rememberLocale(browser, form.locale);
    },
  ),

  avatar: accountForm(
    z.object({ avatar: z.string() }),
    { section: "profile", needs: "hub-cookie", done: "saved", read: readMultipart },
    (owner, { avatar }) => setAvatar(owner, Buffer.from(avatar, "base64")),
  ),

  "remove-avatar": accountForm(
    z.object({}),
    { section: "profile", needs: "hub-cookie", done: "saved" },
    removeAvatar,
  ),

  email: accountForm(
    z.object({ email: z.string().max(400) }),
    { section: "email", needs: "recent-sign-in", done: "emailSent", keep: ["email"] },
    (owner, { email }, browser) => requestEmailChange(owner, email, browser),
  ),

  "confirm-email": accountForm(
    z.object({ token: z.string() }),
    { section: "email", needs: "hub-cookie", done: "emailConfirmed" },
    (owner, { token }) => confirmEmailChange(owner, token),
  ),

  delete: accountForm(
    z.object({ confirm: z.string() }),
    { section: "data", needs: "recent-sign-in", keep: ["confirm"] },
    async (owner, { confirm }, browser) => {
      await deleteOwnAccount(owner, confirm);
      clearSessionCookies(browser);
      return redirectTo(hubUrl("/login", { done: "deleted" }));
    },
  ),
};
