import type { ReactNode } from "react";
import { PageSection } from "@/app/page-section";
import { EmailField, VERBATIM } from "@/components/credential-fields";
import { ButtonForm, Field, Form, Select } from "@/components/form";
import { LiveReferralCount } from "@/components/live-referral-count";
import { PictureShrinker } from "@/components/picture-shrinker";
import { LOCALE_NAMES } from "@/lib/platform/i18n/locale";
import { hasNoAddress } from "@/lib/domain/mail/no-address";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { Sensitive, type AccountProps } from "./sensitive";

export function ProfileSection({ page, account: { user } }: AccountProps): ReactNode {
  const { t } = page;
  const profile = page.form("account/profile");
  const avatar = page.form("account/avatar");
  return (
    <PageSection
      page={page}
      id="profile"
      title={t("account.profile.title")}
      description={t("account.profile.about")}
    >
      <Form view={profile}>
        <div className="columns">
          <Field
            view={profile}
            name="name"
            label={t("fields.name")}
            autoComplete="name"
            maxLength={200}
            defaultValue={user.name ?? ""}
          />
          <Field
            view={profile}
            name="username"
            label={t("fields.username")}
            autoComplete="username"
            defaultValue={user.username ?? ""}
            {...VERBATIM}
          />
          <Select
            view={profile}
            name="locale"
            label={t("common.language")}
            defaultValue={user.locale}
            options={Object.entries(LOCALE_NAMES)}
          />
        </div>
        <button className="primary">{t("account.profile.save")}</button>
      </Form>
      <hr />
      <PictureShrinker>
        <Form view={avatar} encType="multipart/form-data">
          <Field
            view={avatar}
            name="avatar"
            label={t("account.profile.picture")}
            hint={t("account.profile.pictureHint")}
            type="file"
            accept="image/png,image/jpeg,image/webp,image/gif"
            required
          />
          <div className="actions">
            <button>{t("account.profile.upload")}</button>
            {user.avatarUrl && <button form="remove-avatar">{t("account.profile.removePicture")}</button>}
          </div>
        </Form>
      </PictureShrinker>
      <Form id="remove-avatar" view={page.form("account/remove-avatar")} className="absent" />
    </PageSection>
  );
}

export function EmailSection(props: AccountProps): ReactNode {
  const { page, account } = props;
  const { t } = page;
  const { email, emailVerified } = account.user;
  const state = hasNoAddress(account.user) ? "none" : emailVerified ? "verified" : "unverified";
  const view = page.form("account/email");
  return (
    <PageSection
      page={page}
      id="email"
      title={t("fields.email")}
      description={t(`account.email.${state}`, { email })}
    >
      {account.isContested && <p className="notice info">{t("account.email.contested")}</p>}
      {account.pendingEmail && <p>{t("account.email.pending", { email: account.pendingEmail })}</p>}
      {canSendMail() && (
        <Sensitive {...props} section="email">
          {(state === "unverified" || (account.isInvited && !account.isContested)) && (
            <ButtonForm view={view} carry={{ email }}>
              {t("account.email.verify")}
            </ButtonForm>
          )}
          <Form view={view}>
            <EmailField t={t} view={view} label={t("account.email.new")} />
            <button>{t("account.email.change")}</button>
          </Form>
        </Sensitive>
      )}
    </PageSection>
  );
}

export function ReferralSection({ page, account }: AccountProps): ReactNode {
  const { t } = page;
  return (
    <PageSection
      page={page}
      id="referrals"
      title={t("account.referrals.title")}
      description={t("account.referrals.about")}
    >
      <p className="copyable">{account.referralLink}</p>
      <p>
        {t("account.referrals.count")} <LiveReferralCount initial={account.user.referralCount} />
      </p>
    </PageSection>
  );
}

export function DataSection(props: AccountProps): ReactNode {
  const { page } = props;
  const { t } = page;
  const view = page.form("account/delete");
  return (
    <PageSection page={page} id="data" title={t("account.data.title")} description={t("account.data.about")}>
      <Sensitive {...props} section="data">
        <p>
          <a className="button" href="/api/account/export">
            {t("account.data.download")}
          </a>
        </p>
        <hr />
        <Form view={view}>
          <Field
            view={view}
            name="confirm"
            label={t("account.data.confirm")}
            hint={t("account.data.final")}
            autoComplete="off"
            required
            {...VERBATIM}
          />
          <button className="danger">{t("account.data.delete")}</button>
        </Form>
      </Sensitive>
    </PageSection>
  );
}
