import { z } from "zod";
import { FoyerError } from "@/lib/platform/http/errors";
import { checkbox, parseInput } from "@/lib/platform/http/input";
import { addressLimit, spend } from "@/lib/platform/http/limits";
import { localeSchema } from "@/lib/platform/i18n/locale";
import { findProvider } from "@/lib/domain/providers/registry";
import { sites } from "@/lib/domain/network/directory";
import { offerHandoff, siteStep } from "@/lib/domain/network/handoff";
import { countHop } from "@/lib/domain/network/hops";
import { kindOfHost } from "@/lib/domain/network/hosts";
import { hubUrl, parseReturnTo, redirectTo } from "@/lib/domain/network/return-to";
import { backTo, navigationRoute } from "@/lib/flows/routes/form-route";
import { checkHubSession } from "@/lib/domain/sessions/check";
import { signInStep } from "@/lib/flows/routes/route";

const handoffQuery = z.object({
  challenge: z.string().regex(/^[\w-]{43}$/),
  silent: checkbox,
  provider: z.string().refine(findProvider, "There is no such provider.").optional(),
  signup: checkbox,
});

/** The hub's step in signing a mapped site in. docs/mapped-sites.md has the whole exchange. */
export const GET = signInStep(
  navigationRoute({ back: backTo("/login") }, async ({ fields, browser }) => {
    const returnTo = parseReturnTo(fields.return_to);
    if (!returnTo) throw new FoyerError("UNREGISTERED_HOST");
    const { challenge, silent, provider, signup } = parseInput(handoffQuery, fields);
    const { hostname } = new URL(returnTo);
    const site = kindOfHost(hostname) === "mapped" ? sites().atHost(hostname) : undefined;
    const session = await checkHubSession(browser);

    if (session && site) {
      countHop(browser, returnTo);
      await spend(addressLimit("attempts", browser.address));
      return redirectTo(await offerHandoff({ site, sessionId: session.id, challenge, returnTo }), 302);
    }
    if (silent)
      return redirectTo(
        siteStep(returnTo, "callback", { error: "login_required", challenge, return_to: returnTo }),
        302,
      );

    // The sign-in ends at the site's first step again: it may take long, or finish in another browser.
    const restart = site && parseReturnTo(siteStep(returnTo, "start", { return_to: returnTo }));
    const entry = provider && !session ? (`/auth/${provider}/start` as const) : signup ? "/signup" : "/login";
    return redirectTo(
      hubUrl(entry, { return_to: restart ?? returnTo, lang: localeSchema.safeParse(fields.lang).data }),
      302,
    );
  }),
);
