import { countHop } from "@/lib/domain/network/hops";
import { defaultLanding, hubUrl, redirectTo, requestedReturnTo } from "@/lib/domain/network/return-to";
import { backTo, navigationRoute } from "@/lib/flows/routes/form-route";
import { checkHubSession } from "@/lib/domain/sessions/check";
import { signInStep } from "@/lib/flows/routes/route";

/** Where a sign-in page sends someone who is signed in already. A page could not set the cookie that counts hops. */
export const GET = signInStep(
  navigationRoute({ back: backTo("/login") }, async ({ fields, browser }) => {
    const returnTo = requestedReturnTo(fields);
    const session = await checkHubSession(browser);
    if (!session) return redirectTo(hubUrl("/login", { return_to: returnTo }), 302);
    if (returnTo) countHop(browser, returnTo);
    return redirectTo(returnTo ?? defaultLanding(session.user.role), 302);
  }),
);
