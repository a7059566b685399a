import { Suspense, type ReactNode } from "react";
import { go, titled } from "@/app/current-page";
import { SignInChart } from "@/components/admin/sign-in-chart";
import { Table } from "@/components/admin/table";
import { Section } from "@/components/section";
import { loadStatistics, STATISTICS_DAYS } from "@/lib/flows/admin/statistics";
import { errorMessage, parseErrorParam } from "@/lib/platform/http/errors";
import { sites } from "@/lib/domain/network/directory";
import { hubUrl } from "@/lib/domain/network/return-to";
import { AdminFrame, adminPage } from "./admin-page";
import { Findings } from "./findings";

export const generateMetadata = titled((t) => t("admin.title"));

export default async function OverviewPage(): Promise<ReactNode> {
  const page = await adminPage("any-admin");
  if (!page.admin.isNetworkAdmin) go(hubUrl("/admin/sites"));
  const { t, locale } = page;
  const { users, conflicts, failedMail, days, failures } = await loadStatistics();
  const period = t("admin.overview.period", { days: STATISTICS_DAYS });
  const totals = [
    ["users", users.count, users.isEstimate],
    ["sites", sites().all.length],
    ["conflicts", conflicts],
    ["mail", failedMail],
  ] as const;

  return (
    <AdminFrame page={page} tab="overview">
      <div className="totals">
        {totals.map(([tab, count, isEstimate]) => (
          <a key={tab} className="card" href={`/admin/${tab}`}>
            <strong>{(isEstimate ? "≈ " : "") + count.toLocaleString(locale)}</strong>
            <span className="hint">{t(`admin.tabs.${tab}`)}</span>
          </a>
        ))}
      </div>
      <Section id="sign-ins" title={t("admin.overview.signIns")} description={period}>
        <SignInChart t={t} locale={locale} days={days} />
      </Section>
      <Section id="failures" title={t("admin.overview.failures")} description={period}>
        <Table
          label={t("admin.overview.failures")}
          columns={[t("admin.columns.cause"), t("admin.columns.shown"), t("admin.columns.count")]}
          empty={t("admin.overview.noFailures")}
          rows={failures.map(({ code, count }) => {
            const known = parseErrorParam(code);
            return {
              key: code,
              cells: [
                <code key={code}>{code.toLowerCase()}</code>,
                known && errorMessage(known, locale),
                count.toLocaleString(locale),
              ],
            };
          })}
        />
      </Section>
      <Section id="doctor" title={t("admin.doctor.title")} description={t("admin.doctor.about")}>
        {page.query.wait ? (
          <Findings t={t} />
        ) : (
          // Some checks wait for other servers. Without JavaScript a streamed part never appears, hence the link.
          <Suspense fallback={<a href="/admin?wait=1#doctor">{t("admin.doctor.running")}</a>}>
            <Findings t={t} />
          </Suspense>
        )}
      </Section>
    </AdminFrame>
  );
}
