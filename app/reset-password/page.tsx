import type { ReactNode } from "react";
import { currentPage, go, titled } from "@/app/current-page";
import { OwnChoices } from "@/app/own-choices";
import { Card } from "@/components/card";
import { AccountHint, NewPasswordField } from "@/components/credential-fields";
import { Form } from "@/components/form";
import { config } from "@/lib/platform/config/config";
import { db } from "@/lib/platform/db/client";
import { peekLink } from "@/lib/domain/mail/links";
import { hubUrl } from "@/lib/domain/network/return-to";
import { resetLink } from "@/lib/flows/sign-in/password-reset";
import { ownSignUp } from "@/lib/flows/sign-in/password-sign-up";
import { doubtAboutMailbox } from "@/lib/domain/users/address-proof";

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

  const doubt = await doubtAboutMailbox(db(), link.userId);
  if (doubt) go(hubUrl("/login", { error: doubt.toLowerCase(), return_to: link.state.returnTo }));
  const isPending = (await db().user.count({ where: { id: link.userId, status: "pending" } })) > 0;
  const mustChoose = isPending && !(await ownSignUp(db(), link.userId, page.browser));

  const view = page.form("reset-password");
  return (
    <Card t={t} title={t("reset.title")} notice={page.notice}>
      <p>{t("reset.explain", { email: link.email })}</p>
      <Form id="reset" view={view} carry={{ token: query.token, return_to: link.state.returnTo }}>
        <AccountHint email={link.email} />
        <NewPasswordField
          t={t}
          view={view}
          label={t("fields.newPassword")}
          minLength={config().FOYER_PASSWORD_MIN_LENGTH}
        />
        {mustChoose && <OwnChoices page={page} view={view} formId="reset" />}
        <button className="primary">{t("reset.submit")}</button>
      </Form>
    </Card>
  );
}
