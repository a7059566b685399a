import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { currentPage, titled } from "@/app/current-page";
import { Card } from "@/components/card";
import { config } from "@/lib/platform/config/config";
import { kindOfHost } from "@/lib/domain/network/hosts";
import { hubUrl } from "@/lib/domain/network/return-to";

export const generateMetadata = titled((t) => t("outside.title"));

/** What every page is on a host outside the network. */
export default async function OutsidePage(): Promise<ReactNode> {
  const { t, url } = await currentPage();
  if (url.pathname === "/outside" && kindOfHost(url.hostname) === "hub") notFound();
  const { FOYER_NAME: network, FOYER_ORIGIN: hub } = config();
  return (
    <Card t={t} title={t("outside.title")}>
      <p>{t("outside.explain", { host: url.hostname, network })}</p>
      <a className="button primary" href={hubUrl("/login")}>
        {t("outside.go", { hub: hub.hostname })}
      </a>
      <p className="hint">{t("outside.operator")}</p>
    </Card>
  );
}
