import type { ReactNode } from "react";
import { AdminFrame, adminPage, Pager, type AdminPage } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { PageSection } from "@/app/page-section";
import { PolicySelect } from "@/components/admin/policy-select";
import { Table } from "@/components/admin/table";
import { VERBATIM } from "@/components/credential-fields";
import { Field, Form } from "@/components/form";
import { siteView } from "@/lib/flows/admin/sites";
import { typedAscii } from "@/lib/platform/http/typed";

export const generateMetadata = titled((t) => t("admin.tabs.sites"));

const PAGE_SIZE = 50;

export default async function SitesPage(): Promise<ReactNode> {
  const page = await adminPage("any-admin");
  const { t, admin, query } = page;
  const all = admin.managedSites().map(siteView);
  const text = typedAscii(query.q ?? "").toLowerCase();
  const matching = all.filter(({ name, slug, hosts }) =>
    [typedAscii(name).toLowerCase(), slug, ...hosts].some((part) => part.includes(text)),
  );
  const start = matching.findIndex(({ slug }) => slug === query.after) + 1;
  const shown = matching.slice(start, start + PAGE_SIZE);

  return (
    <AdminFrame page={page} tab="sites" subtitle={t("admin.sites.about")}>
      <div className="card stack">
        {all.length > PAGE_SIZE && (
          <form className="inline-form" role="search">
            <Field
              view={page.form("search")}
              name="q"
              type="search"
              label={t("admin.sites.search")}
              defaultValue={query.q}
            />
            <button>{t("admin.search")}</button>
          </form>
        )}
        <Table
          label={t("admin.tabs.sites")}
          columns={[t("fields.name"), t("admin.hosts.title"), t("admin.sites.policy")]}
          empty={t("admin.none")}
          rows={shown.map(({ slug, name, hosts, policy }) => ({
            key: slug,
            cells: [
              <a key={slug} href={`/admin/sites/${slug}`}>
                {name}
              </a>,
              hosts.join(", "),
              t(`admin.sites.policies.${policy}`),
            ],
          }))}
        />
        <Pager page={page} next={start + PAGE_SIZE < matching.length ? shown.at(-1)?.slug : undefined} />
      </div>
      {admin.isNetworkAdmin && <NewSite page={page} />}
    </AdminFrame>
  );
}

function NewSite({ page }: { page: AdminPage }): ReactNode {
  const { t } = page;
  const view = page.form("admin/create-site");
  return (
    <PageSection page={page} id="new" title={t("admin.sites.add")}>
      <Form view={view}>
        <div className="columns two">
          <Field view={view} name="name" label={t("fields.name")} autoComplete="off" required />
          <Field
            view={view}
            name="host"
            label={t("admin.hosts.title")}
            hint={t("admin.sites.hostsHint")}
            required
            {...VERBATIM}
          />
          <Field view={view} name="slug" label={t("admin.slug")} hint={t("admin.slugHint")} {...VERBATIM} />
          <PolicySelect t={t} view={view} />
        </div>
        <button className="primary">{t("admin.sites.add")}</button>
      </Form>
    </PageSection>
  );
}
