import { finishConnecting } from "@/lib/flows/account/connecting";
import { config } from "@/lib/platform/config/config";
import { HOST_HEADER } from "@/lib/platform/http/forwarding";
import { parseInput } from "@/lib/platform/http/input";
import type { ProviderProof } from "@/lib/domain/methods/proof";
import { isUsable, type Provider } from "@/lib/domain/providers/provider";
import { findProvider } from "@/lib/domain/providers/registry";
import { FoyerError, isFoyerError, type ErrorCode } from "@/lib/platform/http/errors";
import { kindOfHost, originOfHost } from "@/lib/domain/network/hosts";
import { requestOrigin } from "@/lib/domain/network/request-origin";
import { hubUrl, redirectTo } from "@/lib/domain/network/return-to";
import { askWhichAccountNextTime } from "@/lib/domain/sessions/cookies";
import { redirectAfter } from "@/lib/flows/sign-in/answer";
import { beginAttempt, choiceFields, type Attempt } from "@/lib/flows/sign-in/attempt";
import { finishSignIn } from "@/lib/flows/sign-in/finish";
import { leaveForProvider, returnFromProvider } from "@/lib/flows/sign-in/provider-redirect";
import { backTo, navigationRoute, type Back, type Navigation } from "./form-route";
import { notFound, route, signInStep, type RouteHandler } from "./route";

/** Old web views send no Sec-Fetch-Site. */
function comesFromHub(request: Request): boolean {
  return (
    requestOrigin(request) === config().FOYER_ORIGIN.origin ||
    Boolean(request.headers.get("referer")?.startsWith(hubUrl("/")))
  );
}

/** Serves a route of whichever provider the path names. */
export function byProvider(routeOf: (provider: Provider) => RouteHandler): RouteHandler {
  return async (request, context) => {
    const provider = findProvider(String((await context?.params)?.provider));
    return (provider ? routeOf(provider) : notFound)(request, context);
  };
}

export function startRoute(provider: Provider): RouteHandler {
  return signInStep(
    navigationRoute(
      { back: backTo("/login", "referralCode", "link") },
      async ({ request, fields, browser }) => {
        // The browser's key must be set on the hub's host, where the provider returns.
        const host = originOfHost(request.headers.get(HOST_HEADER))?.hostname;
        if (host && ["sibling", "mapped"].includes(kindOfHost(host)))
          return redirectTo(hubUrl(`/auth/${provider.id}/start`, fields));
        // The sign-in page says that the provider would refuse. Whoever goes on from there may try all the same.
        const needsWarning = provider.refusesBrowser?.(browser.userAgent) && !comesFromHub(request);
        // One with no redirect flow has only the button that it draws there.
        if (isUsable(provider) && (!provider.redirectFlow || needsWarning))
          return redirectTo(hubUrl("/login", fields));
        return leaveForProvider(
          provider,
          await beginAttempt(parseInput(choiceFields, fields), browser),
          browser,
        );
      },
    ),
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

// Another account may do, but left to itself the provider would answer with the same one again.
const ABOUT_THE_ACCOUNT: ErrorCode[] = [
  "ACCOUNT_NOT_ALLOWED",
  "DEACTIVATED",
  "EMAIL_UNSUPPORTED",
  "EMAIL_UNVERIFIED",
  "PROVIDER_ACCOUNT_DISABLED",
];

async function finishCallback(prove: Prove, navigation: Navigation): Promise<Response> {
  const { browser } = navigation;
  const { attempt, proof } = await prove(navigation, (found) => (navigation.back = backFor(found)));
  const accountPage = await finishConnecting(attempt, proof, browser);
  if (accountPage) return redirectTo(accountPage);
  const signIn = await finishSignIn(attempt, proof, browser);
  if (signIn.gate === "address") askWhichAccountNextTime(browser);
  return redirectAfter(signIn, browser);
}

export function callbackRoute(prove: Prove): RouteHandler {
  return signInStep(
    navigationRoute({ back: () => ({ path: "/login" }), origin: "any" }, (navigation) =>
      finishCallback(prove, navigation).catch((error: unknown) => {
        if (isFoyerError(error) && ABOUT_THE_ACCOUNT.includes(error.code))
          askWhichAccountNextTime(navigation.browser);
        throw error;
      }),
    ),
  );
}

const wrongMethod = route(() => Promise.reject(new FoyerError("METHOD_NOT_ALLOWED")));

export function redirectCallbackRoute(provider: Provider, method: "GET" | "POST"): RouteHandler {
  if (provider.redirectFlow && provider.redirectFlow.returnsBy !== method) return wrongMethod;
  return callbackRoute(({ fields, browser }, onAttempt) =>
    returnFromProvider(provider, fields, browser, onAttempt),
  );
}
