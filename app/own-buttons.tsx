// The buttons that a provider's own script draws. Every other provider's is a link.
import type { ReactNode } from "react";
import type { Choices } from "@/components/providers/choices";
import { GoogleButton, type GoogleButtonProps } from "@/components/providers/google-button";
import { googleRedirectUri } from "@/lib/domain/providers/google/code-flow";
import type { Provider } from "@/lib/domain/providers/provider";
import { hasSignedOut } from "@/lib/domain/sessions/cookies";
import { config } from "@/lib/platform/config/config";
import type { Page } from "./current-page";
import { faceOf } from "./provider-face";

interface OwnButtonProps {
  page: Page;
  provider: Provider;
  choices: Choices;
  formId?: string;
  /** It may sign a returning person in with no click. */
  mayAnswerUnasked?: boolean;
}

function googleButton({
  page,
  provider,
  choices,
  formId,
  mayAnswerUnasked = false,
}: OwnButtonProps): ReactNode {
  const { t } = page;
  const settings = config();
  const props: GoogleButtonProps = {
    choices,
    formId,
    settings: {
      clientId: settings.GOOGLE_OAUTH_CLIENT_ID ?? "",
      cspNonce: page.nonce,
      locale: page.locale,
      redirectUri: googleRedirectUri(),
      loaderUrl: settings.FOYER_SIMULATOR_URL && new URL("/gsi/loader.js", settings.FOYER_SIMULATOR_URL).href,
      oneTap: settings.GOOGLE_ONE_TAP && mayAnswerUnasked,
      autoSelect: settings.GOOGLE_ONE_TAP_AUTO_SELECT,
      hasSignedOut: hasSignedOut(page.browser),
    },
    hasCodeFlow: provider.redirectFlow !== undefined,
    wasRefused: page.error === "INVALID_STATE" || page.error === "INVALID_GOOGLE_TOKEN",
    face: faceOf(page, provider),
    text: {
      didNotLoad: t("providers.didNotLoad"),
      needsScript: t("providers.needsScript"),
      scriptsBlocked: t("providers.scriptsBlocked"),
      notWorking: t("providers.notWorking"),
      unreachable: t("providers.unreachable"),
      retry: t("providers.retry"),
      working: t("providers.working"),
    },
  };
  return <GoogleButton key={provider.id} {...props} />;
}

const OWN_BUTTONS = new Map([["google", googleButton]]);

export const hasOwnButton = ({ id }: Provider): boolean => OWN_BUTTONS.has(id);

export function ownButtonOf(props: OwnButtonProps): ReactNode {
  return OWN_BUTTONS.get(props.provider.id)?.(props);
}
