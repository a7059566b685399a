import type { ReactNode } from "react";
import { ProviderRow } from "@/app/account/provider-row";
import { currentPage, returnHost, signedIn, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { loadAccountOverview } from "@/lib/flows/account/overview";
import { defaultLanding } from "@/lib/domain/network/return-to";

export const generateMetadata = titled((t) => t("waysIn.title"));

/** Where a password reset leads. A new password shuts nobody out who has another way in. */
export default async function WaysInPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, returnTo } = page;
  const { user, providers } = await loadAccountOverview((await signedIn(page)).user.id);
  return (
    <Card t={t} title={t("waysIn.title")} returnHost={returnHost(page)} notice={page.notice}>
      <p>{t(providers.length > 0 ? "done.checkWaysIn" : "waysIn.none")}</p>
      {providers.length > 0 && (
        <ul className="rows">
          {providers.map((linked) => (
            <ProviderRow key={linked.id} page={page} linked={linked} formName="account/remove-way-in" />
          ))}
        </ul>
      )}
      <a className="button primary" href={returnTo ?? defaultLanding(user.role)}>
        {t("common.continue")}
      </a>
    </Card>
  );
}
