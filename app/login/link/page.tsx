import type { ReactNode } from "react";
import { currentPage, go, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { ButtonForm } from "@/components/form";
import { peekLink } from "@/lib/domain/mail/links";
import { hubUrl } from "@/lib/domain/network/return-to";
import { signInLink } from "@/lib/flows/admin/sign-in-link";

export const generateMetadata = titled((t) => t("login.title"));

/** A chat program's preview fetches the link, so only the button uses it. */
export default async function SignInLinkPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, query } = page;
  const link = await peekLink(signInLink, query.token);
  if (!link || link.isExpired) go(hubUrl("/login", { error: "invalid_link" }));
  return (
    <Card t={t} title={t("login.title")} notice={page.notice}>
      <p>{t("login.byLink", { email: link.email })}</p>
      <ButtonForm view={page.form("sign-in-link")} carry={{ token: query.token }} tone="primary">
        {t("login.title")}
      </ButtonForm>
    </Card>
  );
}
