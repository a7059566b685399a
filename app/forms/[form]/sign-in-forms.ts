import { z } from "zod";
import { checkbox } from "@/lib/platform/http/input";
import { provePassword } from "@/lib/domain/methods/password/prove";
import { sharesCookies } from "@/lib/domain/network/hosts";
import { requestOrigin, withheldOrigin } from "@/lib/domain/network/request-origin";
import { hubUrl, redirectTo, requestedReturnTo } from "@/lib/domain/network/return-to";
import { backTo, formRoute } from "@/lib/flows/routes/form-route";
import { signInStep, requireOrigin } from "@/lib/flows/routes/route";
import { signOutBrowser } from "@/lib/domain/sessions/sign-out";
import { signInByLink } from "@/lib/flows/admin/sign-in-link";
import { redirectAfter } from "@/lib/flows/sign-in/answer";
import { beginAttempt, choiceFields } from "@/lib/flows/sign-in/attempt";
import { finishSignIn } from "@/lib/flows/sign-in/finish";
import { passSecondFactorGate, passTermsGate } from "@/lib/flows/sign-in/gates";

export const signInForms = {
  "sign-in": signInStep(
    formRoute(
      choiceFields.extend({ login: z.string().max(400), password: z.string() }),
      { back: backTo("/login", "link", "reauth", "referralCode"), keep: ["login", "remember"] },
      async ({ form, browser }) => {
        const attempt = await beginAttempt({ ...form, remember: form.remember ?? false }, browser);
        const proof = await provePassword(form.login, form.password, browser);
        return redirectAfter(await finishSignIn(attempt, proof, browser), browser);
      },
    ),
  ),

  "sign-in-link": signInStep(
    formRoute(z.object({ token: z.string() }), { back: backTo("/login") }, async ({ form, browser }) =>
      redirectAfter(await signInByLink(form.token, browser), browser),
    ),
  ),

  terms: formRoute(
    choiceFields.extend({ attempt: z.string() }),
    { back: backTo("/signup", "attempt"), keep: ["terms", "role"] },
    async ({ form, browser }) => redirectAfter(await passTermsGate(form.attempt, form, browser), browser),
  ),

  "two-factor": signInStep(
    formRoute(
      z.object({ attempt: z.string(), code: z.string().max(100) }),
      { back: backTo("/login/two-factor", "attempt") },
      async ({ form, browser }) =>
        redirectAfter(await passSecondFactorGate(form.attempt, form.code, browser), browser),
    ),
  ),

  "sign-out": formRoute(
    z.object({ everywhere: checkbox }),
    { back: backTo("/logout"), origin: "any" },
    async ({ request, form, fields, browser }) => {
      const withheld = withheldOrigin(request);
      if (!withheld) requireOrigin(request, "network");
      // The page asks first. It also gets the cookies, which a mapped site's POST comes without.
      if (withheld !== "sibling" && !sharesCookies(requestOrigin(request))) {
        return redirectTo(hubUrl("/logout", { return_to: requestedReturnTo(fields) }));
      }
      await signOutBrowser(browser, form.everywhere);
      return redirectTo(requestedReturnTo(fields) ?? hubUrl("/login", { done: "signedOut" }));
    },
  ),
};
