import type { ReactNode } from "react";
import { currentPage, go, returnHost, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { ButtonForm } from "@/components/form";
import { hubUrl } from "@/lib/domain/network/return-to";
import { browserCredentials, peekSession, sessionIdsHeldBy } from "@/lib/domain/sessions/check";

export const generateMetadata = titled((t) => t("logout.title"));

/** Anyone can make a browser follow a link, so a GET only asks. A site that posts here is not asked. */
export default async function LogoutPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, browser, returnTo } = page;
  if ((await sessionIdsHeldBy(browser)).length === 0) go(returnTo ?? hubUrl("/login", { done: "signedOut" }));

  const session = await peekSession(browserCredentials(browser), "sign-out");
  return (
    <Card t={t} title={t("logout.title")} returnHost={returnHost(page)} notice={page.notice}>
      {session && <p>{t("logout.signedInAs", { email: session.user.email })}</p>}
      <p>{t("logout.explain")}</p>
      <ButtonForm view={page.form("sign-out")} carry={{ return_to: returnTo }} tone="primary">
        {t("logout.title")}
      </ButtonForm>
      <a className="button" href={returnTo ?? "/"}>
        {t("logout.stay")}
      </a>
    </Card>
  );
}
