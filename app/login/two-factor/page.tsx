import type { ReactNode } from "react";
import { currentPage, go, returnHost, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { CodeField } from "@/components/credential-fields";
import { Form } from "@/components/form";
import { db } from "@/lib/platform/db/client";
import { hubUrl } from "@/lib/domain/network/return-to";
import { peekAttempt } from "@/lib/flows/sign-in/waiting-attempts";

export const generateMetadata = titled((t) => t("twoFactor.gateTitle"));

export default async function TwoFactorGatePage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, query, returnTo } = page;
  const parked = await peekAttempt(db(), "totp", query.attempt, page.browser);
  if (!parked || parked.isExpired)
    go(hubUrl("/login", { error: page.error?.toLowerCase() ?? "invalid_state", return_to: returnTo }));

  const view = page.form("two-factor");
  return (
    <Card t={t} title={t("twoFactor.gateTitle")} returnHost={returnHost(page)} notice={page.notice}>
      <Form view={view} carry={{ attempt: query.attempt, return_to: returnTo }}>
        <CodeField t={t} view={view} hint={t("twoFactor.gateHint")} />
        <button className="primary">{t("common.continue")}</button>
      </Form>
      <p className="centered">
        <a href={hubUrl("/login", { return_to: returnTo })}>{t("common.backToLogin")}</a>
      </p>
    </Card>
  );
}
