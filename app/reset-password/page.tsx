import type { ReactNode } from "react";
import { currentPage, go, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { AccountHint, NewPasswordField } from "@/components/credential-fields";
import { Form } from "@/components/form";
import { config } from "@/lib/config/config";
import { peekLink } from "@/lib/mail/links";
import { hubUrl } from "@/lib/network/return-to";
import { resetLink } from "@/lib/sign-in/password-reset";

export const generateMetadata = titled((t) => t("reset.title"));

export default async function ResetPasswordPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, query } = page;
  const link = await peekLink(resetLink, query.token);
  if (!link || link.isExpired) {
    go(
      hubUrl("/forgot-password", { error: "invalid_link", return_to: link?.state.returnTo ?? page.returnTo }),
    );
  }

  const view = page.form("reset-password");
  return (
    <Card t={t} title={t("reset.title")} notice={page.notice}>
      <p>{t("reset.explain", { email: link.email })}</p>
      <Form view={view} carry={{ token: query.token, return_to: link.state.returnTo }}>
        <AccountHint email={link.email} />
        <NewPasswordField
          t={t}
          view={view}
          label={t("fields.newPassword")}
          minLength={config().FOYER_PASSWORD_MIN_LENGTH}
        />
        <button className="primary">{t("reset.submit")}</button>
      </Form>
    </Card>
  );
}
