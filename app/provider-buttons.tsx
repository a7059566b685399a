import type { ReactNode } from "react";
import { AppleButton } from "@/components/providers/apple-button";
import type { Choices } from "@/components/providers/choices";
import { GoogleButton, type GoogleButtonProps } from "@/components/providers/google-button";
import { DisabledProvider } from "@/components/providers/provider-link";
import { config } from "@/lib/platform/config/config";
import type { Provider } from "@/lib/platform/db/generated/enums";
import { googleRedirectUri, hasGoogleCodeFlow } from "@/lib/domain/methods/google/code-flow";
import { isInAppBrowser } from "@/lib/domain/methods/google/in-app-browser";
import { PROVIDER_NAMES, providerSchema } from "@/lib/domain/methods/proof";
import { isEnabled, isUsable, missingSettings } from "@/lib/domain/methods/providers";
import { hubUrl } from "@/lib/domain/network/return-to";
import { hasSignedOut } from "@/lib/domain/sessions/cookies";
import type { Page } from "./current-page";

export const enabledProviders = (): Provider[] => providerSchema.options.filter(isEnabled);

/** What a person came with, which stays with them between /login and /signup. A role that is not offered is dropped. */
export function broughtAlong({ returnTo, query }: Page): Record<string, string | undefined> {
  const role = config().FOYER_SIGNUP_ROLES.find((offered) => offered === query.role);
  return { return_to: returnTo, referralCode: query.referralCode, role };
}

export function providerLabel({ t }: Page, provider: Provider): string {
  return t("providers.continue", { provider: PROVIDER_NAMES[provider] });
}

export function googleButtonProps(page: Page, allowsOneTap: boolean): Omit<GoogleButtonProps, "choices"> {
  const { t } = page;
  const settings = config();
  return {
    settings: {
      clientId: settings.GOOGLE_OAUTH_CLIENT_ID ?? "",
      cspNonce: page.nonce,
      locale: page.locale,
      redirectUri: googleRedirectUri(),
      loaderUrl: settings.FOYER_SIMULATOR_URL && new URL("/gsi/loader.js", settings.FOYER_SIMULATOR_URL).href,
      oneTap: settings.GOOGLE_ONE_TAP && allowsOneTap,
      autoSelect: settings.GOOGLE_ONE_TAP_AUTO_SELECT,
      hasSignedOut: hasSignedOut(page.browser),
    },
    hasCodeFlow: hasGoogleCodeFlow(),
    wasRefused: page.error === "INVALID_STATE" || page.error === "INVALID_GOOGLE_TOKEN",
    text: {
      label: providerLabel(page, "google"),
      didNotLoad: t("providers.didNotLoad"),
      needsScript: t("providers.needsScript"),
      scriptsBlocked: t("providers.scriptsBlocked"),
      notWorking: t("providers.notWorking"),
      unreachable: t("providers.unreachable"),
      retry: t("providers.retry"),
      working: t("providers.working"),
    },
  };
}

export function UnconfiguredProvider({ page, provider }: { page: Page; provider: Provider }): ReactNode {
  const reason = page.t("providers.notSetUp", {
    provider: PROVIDER_NAMES[provider],
    settings: missingSettings(provider).join(", "),
  });
  return <DisabledProvider provider={provider} label={providerLabel(page, provider)} reason={reason} />;
}

/** The address leaves out what is good in this browser only. */
function InAppWarning({ page }: { page: Page }): ReactNode {
  return (
    <div className="notice info stack tight" role="note">
      <p>{page.t("providers.inApp")}</p>
      <code className="copyable">{hubUrl(`/${page.url.pathname.slice(1)}`, broughtAlong(page))}</code>
    </div>
  );
}

/** `formId` names the sign-up form whose terms and role the buttons take along. */
export function ProviderButtons({ page, formId }: { page: Page; formId?: string }): ReactNode {
  const { link, reauth } = page.query;
  const choices: Choices = { ...broughtAlong(page), link, ...(formId && { role: undefined }) };
  // One Tap must not answer for the person where they are asked to choose or to prove something.
  const allowsOneTap = !formId && !link && !reauth && !page.error;
  if (enabledProviders().length === 0) return null;
  return (
    <div className="stack tight">
      {isUsable("google") && isInAppBrowser(page.browser.userAgent) && <InAppWarning page={page} />}
      {enabledProviders().map((provider) => {
        if (!isUsable(provider))
          return <UnconfiguredProvider key={provider} page={page} provider={provider} />;
        return provider === "google" ? (
          <GoogleButton
            key={provider}
            {...googleButtonProps(page, allowsOneTap)}
            choices={choices}
            formId={formId}
          />
        ) : (
          <AppleButton
            key={provider}
            label={providerLabel(page, provider)}
            choices={choices}
            formId={formId}
          />
        );
      })}
    </div>
  );
}

export function OrDivider({ page }: { page: Page }): ReactNode {
  return enabledProviders().length > 0 && <p className="divider">{page.t("common.or")}</p>;
}
