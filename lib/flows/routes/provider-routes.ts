import { finishConnecting } from "@/lib/flows/account/connecting";
import { config } from "@/lib/platform/config/config";
import type { Provider } from "@/lib/platform/db/generated/enums";
import { HOST_HEADER } from "@/lib/platform/http/forwarding";
import { parseInput } from "@/lib/platform/http/input";
import { isInAppBrowser } from "@/lib/domain/methods/google/in-app-browser";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { isUsable } from "@/lib/domain/methods/providers";
import { kindOfHost, originOfHost } from "@/lib/domain/network/hosts";
import { requestOrigin } from "@/lib/domain/network/request-origin";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { redirectAfter } from "@/lib/flows/sign-in/answer";
import { beginAttempt, choiceFields, type Attempt } from "@/lib/flows/sign-in/attempt";
import { finishSignIn } from "@/lib/flows/sign-in/finish";
import { hasRedirectFlow, leaveForProvider } from "@/lib/flows/sign-in/provider-redirect";
import { backTo, navigationRoute, type Back, type Navigation } from "./form-route";
import type { RouteHandler } from "./route";

/** Old web views send no Sec-Fetch-Site. */
function comesFromHub(request: Request): boolean {
  return (
    requestOrigin(request) === config().FOYER_ORIGIN.origin ||
    Boolean(request.headers.get("referer")?.startsWith(hubUrl("/")))
  );
}

export function startRoute(provider: Provider): RouteHandler {
  return navigationRoute(
    { back: backTo("/login", "referralCode", "link") },
    async ({ request, fields, browser }) => {
      // The browser's key must be set on the hub's host, where the provider returns.
      const host = originOfHost(request.headers.get(HOST_HEADER))?.hostname;
      if (host && ["sibling", "mapped"].includes(kindOfHost(host)))
        return redirectTo(hubUrl(`/auth/${provider}/start`, fields));
      // The sign-in page says that Google would refuse. Whoever goes on from there may try all the same.
      const needsWarning =
        provider === "google" && isInAppBrowser(browser.userAgent) && !comesFromHub(request);
      // Google without a client secret has only its button.
      if (isUsable(provider) && (!hasRedirectFlow(provider) || needsWarning))
        return redirectTo(hubUrl("/login", fields));
      return leaveForProvider(
        provider,
        await beginAttempt(parseInput(choiceFields, fields), browser),
        browser,
      );
    },
  );
}

function backFor({ connectsSessionId, returnTo, referralCode, role, link }: Attempt): Back {
  if (connectsSessionId) return { path: "/account", query: { section: "providers" }, fragment: "providers" };
  return { path: "/login", query: { return_to: returnTo, referralCode, role, link } };
}

type Prove = (
  navigation: Navigation,
  onAttempt: (attempt: Attempt) => void,
) => Promise<{ attempt: Attempt; proof: ProviderProof }>;

export function callbackRoute(prove: Prove): RouteHandler {
  return navigationRoute({ back: () => ({ path: "/login" }), origin: "any" }, async (navigation) => {
    const { browser } = navigation;
    const { attempt, proof } = await prove(navigation, (found) => (navigation.back = backFor(found)));
    const accountPage = await finishConnecting(attempt, proof, browser);
    if (accountPage) return redirectTo(accountPage);
    return redirectAfter(await finishSignIn(attempt, proof, browser), browser);
  });
}
