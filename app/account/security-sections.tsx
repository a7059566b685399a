import type { ReactNode } from "react";
import { PageSection } from "@/app/page-section";
import { ownButtonOf } from "@/app/own-buttons";
import { isUsable } from "@/lib/domain/providers/provider";
import { providers } from "@/lib/domain/providers/registry";
import type { CredentialKindName } from "@/lib/domain/users/credentials";
import { AccountHint, NewPasswordField } from "@/components/credential-fields";
import { ButtonForm, Form } from "@/components/form";
import { config } from "@/lib/platform/config/config";
import { ProviderRow } from "./provider-row";
import { Sensitive, type AccountProps } from "./sensitive";

function ProvidersSection(props: AccountProps): ReactNode {
  const { page, account, isRecent } = props;
  const { t } = page;
  const usable = providers().filter(isUsable);
  if (usable.length === 0 && account.providers.length === 0) return null;
  return (
    <PageSection
      page={page}
      id="providers"
      title={t("account.providers.title")}
      description={t("account.providers.about")}
    >
      {account.providers.length > 0 && (
        <ul className="rows">
          {account.providers.map((linked) => (
            <ProviderRow
              key={linked.id}
              page={page}
              linked={linked}
              formName={isRecent ? "account/unlink" : undefined}
            />
          ))}
        </ul>
      )}
      <Sensitive {...props} section="providers">
        <div className="actions">
          {usable.map((provider) =>
            provider.redirectFlow ? (
              <ButtonForm
                key={provider.id}
                view={page.form("account/link")}
                carry={{ provider: provider.id }}
              >
                {t("account.providers.link", { provider: provider.name })}
              </ButtonForm>
            ) : (
              <div key={provider.id} className="provider-width">
                {ownButtonOf({ page, provider, choices: { connect: true } })}
              </div>
            ),
          )}
        </div>
      </Sensitive>
    </PageSection>
  );
}

function PasswordSection(props: AccountProps): ReactNode {
  const { page, account } = props;
  const { t } = page;
  const view = page.form("account/password");
  const state = account.hasPassword ? "set" : "unset";
  return (
    <PageSection
      page={page}
      id="password"
      title={t("fields.password")}
      description={t(`account.password.${state}.about`)}
    >
      <Sensitive {...props} section="password">
        <Form view={view}>
          <AccountHint email={account.user.email} />
          <NewPasswordField
            t={t}
            view={view}
            label={t("fields.newPassword")}
            minLength={config().FOYER_PASSWORD_MIN_LENGTH}
          />
          <button>{t(`account.password.${state}.submit`)}</button>
        </Form>
      </Sensitive>
    </PageSection>
  );
}

function TwoFactorSection(props: AccountProps): ReactNode {
  const { page, account } = props;
  const { t } = page;
  const description = account.hasTwoFactor
    ? t("twoFactor.isOn", { left: account.recoveryCodesLeft })
    : t("twoFactor.isOff");
  return (
    <PageSection page={page} id="two-factor" title={t("twoFactor.title")} description={description}>
      <Sensitive {...props} section="two-factor">
        {account.hasTwoFactor ? (
          <div className="actions">
            <ButtonForm view={page.form("account/renew-recovery-codes")}>
              {t("twoFactor.renewCodes")}
            </ButtonForm>
            <ButtonForm view={page.form("account/disable-two-factor")} tone="danger">
              {t("twoFactor.turnOff")}
            </ButtonForm>
          </div>
        ) : (
          <ButtonForm view={page.form("account/begin-two-factor")}>{t("twoFactor.setUp")}</ButtonForm>
        )}
      </Sensitive>
    </PageSection>
  );
}

export const CREDENTIAL_SECTIONS: Record<CredentialKindName, (props: AccountProps) => ReactNode> = {
  identity: ProvidersSection,
  password: PasswordSection,
  totp: TwoFactorSection,
};
