import type { ReactNode } from "react";
import { currentPage, go, signedIn, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { CodeField } from "@/components/credential-fields";
import { ButtonForm, Form } from "@/components/form";
import { codesToShow, pendingTwoFactor } from "@/lib/flows/account/two-factor";
import { hubUrl } from "@/lib/domain/network/return-to";
import { isRecent } from "@/lib/domain/sessions/check";

export const generateMetadata = titled((t) => t("twoFactor.title"));

export default async function TwoFactorSetUpPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t } = page;
  const session = await signedIn(page);
  const setUp = await pendingTwoFactor(session.user);

  const codes = setUp ? undefined : await codesToShow(session.id, page.browser);
  if (codes) {
    return (
      <Card t={t} title={t("twoFactor.codesTitle")}>
        <p>{t("twoFactor.codesExplain")}</p>
        <ul className="copyable codes">
          {codes.map((code) => (
            <li key={code}>{code}</li>
          ))}
        </ul>
        <ButtonForm view={page.form("account/hide-recovery-codes")} tone="primary">
          {t("twoFactor.codesSaved")}
        </ButtonForm>
      </Card>
    );
  }

  if (!setUp) go(hubUrl("/account", {}, "two-factor"));
  if (!isRecent(session)) go(hubUrl("/login", { reauth: "1", return_to: page.url.pathname }));
  const view = page.form("account/confirm-two-factor");
  return (
    <Card t={t} title={t("twoFactor.setUp")} notice={page.notice}>
      <p>{t("twoFactor.scan")}</p>
      <a className="qr" href={setUp.uri}>
        <img src={setUp.qrCodeUrl} alt={t("twoFactor.qrCode")} width={200} height={200} />
      </a>
      <p className="hint">{t("twoFactor.orType")}</p>
      <code className="copyable key">
        {setUp.secret.match(/.{1,4}/g)?.map((group, index) => (
          <span key={index}>{group}</span>
        ))}
      </code>
      <Form view={view}>
        <CodeField t={t} view={view} hint={t("twoFactor.confirmHint")} />
        <button className="primary">{t("twoFactor.turnOn")}</button>
      </Form>
      <p className="centered">
        <a href="/account#two-factor">{t("common.cancel")}</a>
      </p>
    </Card>
  );
}
