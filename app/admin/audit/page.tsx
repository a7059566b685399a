import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { AdminFrame, adminPage, Pager, type AdminPage } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { Table } from "@/components/admin/table";
import { VERBATIM } from "@/components/credential-fields";
import { Field, Select } from "@/components/form";
import { describeDetail, describeEvent } from "@/lib/domain/audit/describe";
import { ACCOUNT_EVENT_TYPES, ADMIN_EVENT_TYPES } from "@/lib/domain/audit/events";
import { auditFilter, searchEvents } from "@/lib/domain/audit/search";
import { config } from "@/lib/platform/config/config";
import { hubUrl } from "@/lib/domain/network/return-to";
import { DAY_MS } from "@/lib/platform/process/time";

export const generateMetadata = titled((t) => t("admin.tabs.audit"));

const PAGE_SIZE = 50;

export default async function AuditPage(): Promise<ReactNode> {
  const page = await adminPage("any-admin");
  const { t, admin, when } = page;
  const siteIds = admin.auditedSiteIds();
  const filter = auditFilter.safeParse(page.query).data;
  if (!filter || siteIds?.length === 0) notFound();
  const { events, next } = await searchEvents(filter, siteIds, PAGE_SIZE);

  return (
    <AdminFrame
      page={page}
      tab="audit"
      subtitle={t("admin.audit.retention", { days: Math.ceil(config().FOYER_AUDIT_RETENTION / DAY_MS) })}
    >
      <Filters page={page} exportUrl={hubUrl("/admin/audit/export.csv", { ...filter, after: undefined })} />
      <div className="card stack">
        <Table
          label={t("admin.tabs.audit")}
          columns={[
            t("admin.columns.time"),
            t("admin.columns.event"),
            t("admin.columns.user"),
            t("admin.columns.by"),
          ]}
          empty={t("admin.audit.none")}
          rows={events.map((event) => ({
            key: event.id,
            cells: [
              when(event.at),
              <div key="event">
                {describeEvent(event, t)}
                <p className="hint">{describeDetail(event)}</p>
              </div>,
              event.user && admin.isNetworkAdmin ? (
                <a key="user" href={`/admin/users/${event.userId}`}>
                  {event.user.email}
                </a>
              ) : (
                (event.user?.email ?? "–")
              ),
              [event.actor, event.address].filter(Boolean).join(" · ") || "–",
            ],
          }))}
        />
        <Pager page={page} next={next} />
      </div>
    </AdminFrame>
  );
}

function Filters({ page, exportUrl }: { page: AdminPage; exportUrl: string }): ReactNode {
  const { t, query } = page;
  const view = { ...page.form("filter"), values: query };
  const types = [...ACCOUNT_EVENT_TYPES, ...ADMIN_EVENT_TYPES].map((type): [string, string] => [
    type,
    t(`events.${type}`),
  ]);
  return (
    <form className="card stack" role="search">
      <div className="columns three">
        <Select
          view={view}
          name="type"
          label={t("admin.columns.event")}
          options={[["", t("admin.audit.all")], ...types]}
        />
        <Field view={view} name="user" label={t("admin.columns.user")} {...VERBATIM} />
        <Field view={view} name="actor" label={t("admin.columns.by")} {...VERBATIM} />
        <Field view={view} name="site" label={t("admin.columns.site")} {...VERBATIM} />
        <Field
          view={view}
          name="from"
          label={t("admin.audit.from")}
          type="date"
          min="1970-01-01"
          max="9998-12-31"
        />
        <Field
          view={view}
          name="to"
          label={t("admin.audit.to")}
          type="date"
          min="1970-01-01"
          max="9998-12-31"
        />
      </div>
      <div className="actions">
        <button className="primary">{t("admin.audit.filter")}</button>
        <a className="button" href={exportUrl}>
          {t("admin.audit.export")}
        </a>
      </div>
    </form>
  );
}
