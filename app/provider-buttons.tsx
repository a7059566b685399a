import type { ReactNode } from "react";
import type { Choices } from "@/components/providers/choices";
import { DisabledProvider } from "@/components/providers/provider-link";
import { StartButton } from "@/components/providers/start-button";
import { hubUrl } from "@/lib/domain/network/return-to";
import { isUsable, type Provider } from "@/lib/domain/providers/provider";
import { shownProviders } from "@/lib/domain/providers/registry";
import { config } from "@/lib/platform/config/config";
import type { Page } from "./current-page";
import { ownButtonOf } from "./own-buttons";
import { faceOf } from "./provider-face";

/** What a person came with, which stays with them between /login and /signup. A role that is not offered is dropped. */
export function broughtAlong({ returnTo, query }: Page): Record<string, string | undefined> {
  const role = config().FOYER_SIGNUP_ROLES.find((offered) => offered === query.role);
  return { return_to: returnTo, referralCode: query.referralCode, role };
}

export function UnconfiguredProvider({ page, provider }: { page: Page; provider: Provider }): ReactNode {
  const reason = page.t("providers.notSetUp", {
    provider: provider.name,
    settings: provider.missingSettings.join(", "),
  });
  return <DisabledProvider face={faceOf(page, provider)} reason={reason} />;
}

/** The address leaves out what is good in this browser only. */
function InAppWarning({ page, provider }: { page: Page; provider: Provider }): ReactNode {
  return (
    <div className="notice info stack tight" role="note">
      <p>{page.t("providers.inApp", { provider: provider.name })}</p>
      <code className="copyable">{hubUrl(`/${page.url.pathname.slice(1)}`, broughtAlong(page))}</code>
    </div>
  );
}

/** `formId` names the sign-up form whose terms and role the buttons take along. */
export function ProviderButtons({ page, formId }: { page: Page; formId?: string }): ReactNode {
  const { link, reauth } = page.query;
  const choices: Choices = { ...broughtAlong(page), link, ...(formId && { role: undefined }) };
  // Not where the person is asked to choose or to prove something.
  const mayAnswerUnasked = !formId && !link && !reauth && !page.error;
  const shown = shownProviders();
  const refusing = shown.find(
    (provider) => isUsable(provider) && provider.refusesBrowser?.(page.browser.userAgent),
  );
  if (shown.length === 0) return null;
  return (
    <div className="stack tight">
      {refusing && <InAppWarning page={page} provider={refusing} />}
      {shown.map((provider) =>
        isUsable(provider) ? (
          (ownButtonOf({ page, provider, choices, formId, mayAnswerUnasked }) ?? (
            <StartButton key={provider.id} face={faceOf(page, provider)} choices={choices} formId={formId} />
          ))
        ) : (
          <UnconfiguredProvider key={provider.id} page={page} provider={provider} />
        ),
      )}
    </div>
  );
}

export function OrDivider({ page }: { page: Page }): ReactNode {
  return shownProviders().length > 0 && <p className="divider">{page.t("common.or")}</p>;
}
