import type { ReactNode } from "react";
import { Card } from "@/components/card";
import { hubUrl } from "@/lib/domain/network/return-to";
import { currentPage } from "./current-page";

export default async function NotFound(): Promise<ReactNode> {
  const { t, requestId = "" } = await currentPage();
  return (
    <Card t={t} title={t("problem.notFound")}>
      <p>{t("errors.NOT_FOUND")}</p>
      <a className="button" href={hubUrl("/")}>
        {t("problem.home")}
      </a>
      <p className="hint">{t("problem.requestId", { id: requestId })}</p>
    </Card>
  );
}
