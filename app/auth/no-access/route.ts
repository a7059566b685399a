import { membershipOf } from "@/lib/access/membership";
import { sites } from "@/lib/network/directory";
import { hubUrl, redirectTo, requestedReturnTo } from "@/lib/network/return-to";
import { backTo, navigationRoute } from "@/lib/routes/form-route";
import { noAccessPage } from "@/lib/routes/no-access-page";
import { browserCredentials, checkSession } from "@/lib/sessions/check";

/** For whatever refuses a non-member and can only redirect. The site is the one that `site` or the return URL names. */
export const GET = navigationRoute({ back: backTo("/login") }, async ({ fields, browser }) => {
  const returnTo = requestedReturnTo(fields);
  const site = sites().find(fields.site ?? (returnTo ? new URL(returnTo).hostname : ""));
  const session = await checkSession(browserCredentials(browser), { site });
  // Reloaded after they were let in or signed out, it carries on.
  if (!session || site?.policy !== "members_only" || membershipOf(session, site))
    return redirectTo(hubUrl("/login", { return_to: returnTo }), 302);
  const { headers, body } = noAccessPage({ user: session.user, site, locale: browser.locale, returnTo });
  return new Response(body, { status: 403, headers });
});
