import type { ReactNode } from "react";
import { Card } from "@/components/card";
import { ButtonForm } from "@/components/form";
import { config } from "@/lib/platform/config/config";
import { checkHubSession } from "@/lib/domain/sessions/check";
import { currentPage } from "./current-page";

export default async function HomePage(): Promise<ReactNode> {
  const { t, browser, form, notice } = await currentPage();
  const network = config().FOYER_NAME;
  const session = await checkHubSession(browser);
  if (!session) {
    return (
      <Card t={t} title={t("home.welcome", { network })}>
        <p>{t("home.about")}</p>
        <a className="button primary" href="/login">
          {t("login.title")}
        </a>
        <a className="button" href="/signup">
          {t("signup.title")}
        </a>
      </Card>
    );
  }
  return (
    <Card t={t} title={t("home.signedIn")} notice={notice}>
      <p>{t("home.signedInAs", { email: session.user.email, network })}</p>
      <a className="button primary" href="/account">
        {t("account.title")}
      </a>
      <ButtonForm view={form("sign-out")}>{t("logout.title")}</ButtonForm>
    </Card>
  );
}
