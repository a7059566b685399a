import type { ReactNode } from "react";
import type { Page } from "@/app/current-page";
import { ButtonForm } from "@/components/form";
import { Row } from "@/components/section";
import type { LinkedProvider } from "@/lib/flows/account/overview";
import { formatMoment } from "@/lib/platform/i18n/format";
import { providerName } from "@/lib/domain/providers/registry";

interface ProviderRowProps {
  page: Page;
  linked: LinkedProvider;
  /** The form that unlinks it. Without one there is no button. */
  formName?: string;
}

export function ProviderRow({ page, linked, formName }: ProviderRowProps): ReactNode {
  const { t, locale, returnTo } = page;
  const { id, provider, email, lastSignInAt, mailDisabled, needsProof, isDisabled, canUnlink } = linked;
  const named = { provider: providerName(provider) };
  const details = [
    lastSignInAt && t("account.providers.lastUsed", { when: formatMoment(lastSignInAt, locale) }),
    mailDisabled && t("account.providers.mailDisabled", named),
    isDisabled && t("account.providers.disabled", named),
    !linked.isOffered && t("account.providers.notOffered"),
    linked.isOffered && needsProof && t("account.providers.needsProof"),
    linked.isOffered && !canUnlink && t("account.providers.onlyWayIn"),
  ];
  return (
    <Row
      id={`identity-${id}`}
      title={[named.provider, email].filter(Boolean).join(" · ")}
      detail={details.filter(Boolean).join(" · ")}
    >
      {canUnlink && formName && (
        <ButtonForm
          view={page.form(formName)}
          carry={{ id, return_to: returnTo }}
          describedBy={`identity-${id}`}
        >
          {t("account.providers.unlink")}
        </ButtonForm>
      )}
    </Row>
  );
}
