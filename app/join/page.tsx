import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { currentPage, go, returnHost, signedIn, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { ButtonForm } from "@/components/form";
import { membershipOf } from "@/lib/domain/access/membership";
import { sites } from "@/lib/domain/network/directory";
import { hubUrl } from "@/lib/domain/network/return-to";

export const generateMetadata = titled((t) => t("join.pageTitle"));

/** For a self-join site with no button of its own. The site is the one that `site` or the return URL names. */
export default async function JoinPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, returnTo } = page;
  const site = sites().find(page.query.site ?? returnHost(page) ?? "");
  if (!site) notFound();
  const session = await signedIn(page);
  if (membershipOf(session, site)) go(returnTo ?? hubUrl("/"));

  const title = t("join.title", { site: site.name });
  if (site.policy === "members_only")
    return (
      <Card t={t} title={title} notice={{ tone: "info", text: t("errors.NOT_A_MEMBER") }}>
        <p>{t("logout.signedInAs", { email: session.user.email })}</p>
        <a
          className="button"
          href={hubUrl("/logout", { return_to: hubUrl("/join", { site: site.slug, return_to: returnTo }) })}
        >
          {t("noAccess.switch")}
        </a>
      </Card>
    );
  return (
    <Card t={t} title={title} returnHost={returnHost(page)} notice={page.notice}>
      <p>{t("join.explain", { site: site.name, email: session.user.email })}</p>
      <ButtonForm view={page.form("join")} carry={{ site: site.slug, return_to: returnTo }} tone="primary">
        {t("join.submit")}
      </ButtonForm>
    </Card>
  );
}
