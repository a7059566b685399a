import { z } from "zod";
import { keepFormState, SENT } from "@/lib/platform/http/form-state";
import { hubUrl, redirectTo, requestedReturnTo, type Query } from "@/lib/domain/network/return-to";
import { backTo, formRoute, type Navigation } from "@/lib/flows/routes/form-route";
import { redirectAfter } from "@/lib/flows/sign-in/answer";
import { beginAttempt, choiceFields } from "@/lib/flows/sign-in/attempt";
import { confirmAddress, mailAddressConfirmation } from "@/lib/flows/sign-in/confirm-address";
import { mailAccountProof, proveAccountByMail } from "@/lib/flows/sign-in/link-by-mail";
import { requestPasswordReset, resetPassword } from "@/lib/flows/sign-in/password-reset";
import { confirmSignUp, resendSignUpLink, signUpWithPassword } from "@/lib/flows/sign-in/password-sign-up";
import { typedEmail } from "@/lib/domain/users/email";

const withEmail = choiceFields.extend({ email: z.string().max(400) });
const withToken = z.object({ token: z.string() });
const withChoices = withToken.extend(choiceFields.pick({ terms: true, role: true }).shape);

/** The address goes to the next page in a cookie, so that it stays out of histories and proxy logs. */
async function showSent(
  page: `/${string}`,
  form: string,
  { browser, fields }: Navigation,
  query: Query = {},
): Promise<Response> {
  const next = hubUrl(page, { ...query, sent: "1", return_to: requestedReturnTo(fields) });
  const values = { email: typedEmail(fields.email ?? "") };
  await keepFormState(browser, { code: SENT, form: `/forms/${form}`, values }, next);
  return redirectTo(next);
}

export const mailForms = {
  "sign-up": formRoute(
    withEmail.extend({ password: z.string(), username: z.string().optional() }),
    { back: backTo("/signup", "referralCode", "invitation"), keep: ["email", "username", "terms", "role"] },
    async (navigation) => {
      const { form, browser } = navigation;
      await signUpWithPassword(form, await beginAttempt(form, browser), browser);
      return showSent("/verify-email", "resend", navigation);
    },
  ),

  resend: formRoute(withEmail, { back: backTo("/verify-email"), keep: ["email"] }, async (navigation) => {
    await resendSignUpLink(navigation.form.email, navigation.browser);
    return showSent("/verify-email", "resend", navigation);
  }),

  "confirm-sign-up": formRoute(
    withChoices.extend({ password: z.string().optional() }),
    { back: backTo("/verify-email", "token"), keep: ["terms", "role"] },
    async ({ form, browser }) =>
      redirectAfter(await confirmSignUp(form.token, form.password, form, browser), browser),
  ),

  "forgot-password": formRoute(
    withEmail,
    { back: backTo("/forgot-password"), keep: ["email"] },
    async (navigation) => {
      const { form, browser } = navigation;
      await requestPasswordReset(
        form.email,
        await beginAttempt({ ...form, remember: false }, browser),
        browser,
      );
      return showSent("/forgot-password", "forgot-password", navigation);
    },
  ),

  "reset-password": formRoute(
    withChoices.extend({ password: z.string() }),
    { back: backTo("/reset-password", "token"), keep: ["terms", "role"] },
    async ({ form, browser }) =>
      redirectAfter(await resetPassword(form.token, form.password, form, browser), browser),
  ),

  "mail-address": formRoute(
    withEmail.extend({ attempt: z.string() }),
    { back: backTo("/signup/address", "attempt"), keep: ["email"] },
    async (navigation) => {
      const { form, browser } = navigation;
      await mailAddressConfirmation(form.attempt, form.email, browser);
      return showSent("/signup/address", "mail-address", navigation, { attempt: form.attempt });
    },
  ),

  "confirm-address": formRoute(withToken, { back: backTo("/login") }, async ({ form, browser }) =>
    redirectAfter(await confirmAddress(form.token, browser), browser),
  ),

  "mail-account-proof": formRoute(
    z.object({ link: z.string() }),
    { back: backTo("/login", "link") },
    async ({ form, fields, browser }) => {
      await mailAccountProof(form.link, browser);
      return redirectTo(
        hubUrl("/login", { done: "proofSent", link: form.link, return_to: requestedReturnTo(fields) }),
      );
    },
  ),

  "prove-account": formRoute(
    withToken,
    { back: backTo("/verify-email", "token") },
    async ({ form, browser }) => redirectAfter(await proveAccountByMail(form.token, browser), browser),
  ),
};
