import type { ReactNode } from "react";
import type { SiteProps } from "@/app/admin/admin-page";
import { PageSection } from "@/app/page-section";
import { PolicySelect } from "@/components/admin/policy-select";
import { VERBATIM } from "@/components/credential-fields";
import { ButtonForm, Checkbox, Field, Form, Select } from "@/components/form";
import { Notice } from "@/components/notice";
import { Row, Section } from "@/components/section";
import { siteView } from "@/lib/flows/admin/sites";
import { snippetsFor } from "@/lib/flows/admin/snippets";
import { kindOfHost } from "@/lib/domain/network/hosts";
import { listKeys } from "@/lib/domain/network/site-keys";
import { planProxy } from "@/lib/flows/proxy-config/plan";
import { PROXIES } from "@/lib/flows/proxy-config/proxy-config";

function newKey({ page }: SiteProps): string | undefined {
  const { site, key } = page.form("admin/rotate-key").values ?? {};
  return site === page.by.site.slug && page.by.role === "admin" ? key : undefined;
}

export function SettingsSection({ page }: SiteProps): ReactNode {
  const { t, by, admin } = page;
  const { slug, name, policy, writesNetworkMetadata, admitsInvitees } = siteView(by.site);
  const view = page.form("admin/update-site");
  return (
    <PageSection page={page} id="settings" title={t("admin.settings")}>
      <Form view={view} carry={{ site: slug }}>
        <div className="columns two">
          <Field
            view={view}
            name="name"
            label={t("fields.name")}
            defaultValue={name}
            autoComplete="off"
            required
          />
          <PolicySelect t={t} view={view} defaultValue={policy} />
        </div>
        {admin.isNetworkAdmin && (
          <>
            <Checkbox
              view={view}
              name="writesNetworkMetadata"
              label={t("admin.sites.writesMetadata")}
              defaultChecked={writesNetworkMetadata}
            />
            <Checkbox
              view={view}
              name="admitsInvitees"
              label={t("admin.sites.admitsInvitees")}
              defaultChecked={admitsInvitees}
            />
          </>
        )}
        <button>{t("account.profile.save")}</button>
      </Form>
    </PageSection>
  );
}

export function HostsSection({ page }: SiteProps): ReactNode {
  const { t, by, admin } = page;
  const { slug: site, hosts } = by.site;
  const view = page.form("admin/add-host");
  return (
    <PageSection page={page} id="hosts" title={t("admin.hosts.title")}>
      <ul className="rows">
        {hosts.map((host) => (
          <Row
            key={host}
            id={`host-${host}`}
            title={host}
            detail={t(kindOfHost(host) === "mapped" ? "admin.hosts.mapped" : "admin.hosts.sibling")}
          >
            {admin.isNetworkAdmin && hosts.length > 1 && (
              <ButtonForm
                view={page.form("admin/remove-host")}
                carry={{ site, host }}
                describedBy={`host-${host}`}
              >
                {t("admin.remove")}
              </ButtonForm>
            )}
          </Row>
        ))}
      </ul>
      {admin.isNetworkAdmin && (
        <Form view={view} carry={{ site }} className="inline-form">
          <Field view={view} name="host" label={t("admin.hosts.new")} required {...VERBATIM} />
          <button>{t("admin.hosts.add")}</button>
        </Form>
      )}
    </PageSection>
  );
}

export async function KeySection({ page }: SiteProps): Promise<ReactNode> {
  const { t, by, when } = page;
  const view = page.form("admin/rotate-key");
  const [key, keys] = [newKey({ page }), await listKeys(by.site.id)];
  const graces = (["0", "1", "24"] as const).map((hours): [string, string] => [
    hours,
    t("admin.key.graceHours", { hours: Number(hours) }),
  ]);
  return (
    <PageSection page={page} id="key" title={t("admin.key.title")} description={t("admin.key.about")}>
      {key && <Notice notice={{ tone: "success", text: t("admin.key.copyNow") }} />}
      {key && <code className="copyable">{key}</code>}
      {keys.length > 0 && (
        <ul className="rows">
          {keys.map(({ hint, createdAt, expiresAt }) => (
            <Row
              key={hint + createdAt.toISOString()}
              title={<code>foyer_sk_…{hint}</code>}
              detail={
                expiresAt
                  ? t("admin.key.ends", { when: when(expiresAt) })
                  : t("admin.key.made", { when: when(createdAt) })
              }
            />
          ))}
        </ul>
      )}
      <Form view={view} carry={{ site: by.site.slug }} className="inline-form">
        <Select
          view={view}
          name="graceHours"
          label={t("admin.key.grace")}
          defaultValue="1"
          options={graces}
        />
        <button>{t("admin.key.rotate")}</button>
      </Form>
    </PageSection>
  );
}

export function SnippetSection({ page }: SiteProps): ReactNode {
  const { t, by } = page;
  return (
    <>
      <Section id="snippet" title={t("admin.snippet.title")} description={t("admin.snippet.about")}>
        {snippetsFor(by.site, newKey({ page })).map(({ title, code }) => (
          <figure key={title} className="field">
            <figcaption className="hint">{title}</figcaption>
            <pre className="copyable">{code}</pre>
          </figure>
        ))}
      </Section>
      {by.capabilities.includes("manage_options") && <ProxySection page={page} />}
    </>
  );
}

function ProxySection({ page: { t, by } }: SiteProps): ReactNode {
  const upstream = "127.0.0.1:8080";
  const { slug, hosts } = by.site;
  const plan = planProxy(hosts, { upstream, public: [], behind: [] });
  return (
    <Section id="proxy" title={t("admin.proxy.title")} description={t("admin.proxy.about", { upstream })}>
      {Object.entries(PROXIES).map(([name, { title, write }]) => (
        <details key={name}>
          <summary>{title}</summary>
          <figure className="field">
            <figcaption className="hint">
              <code>{`foyer sites proxy-config ${slug} --for ${name} --upstream ${upstream}`}</code>
            </figcaption>
            <pre className="copyable">{write(plan)}</pre>
          </figure>
        </details>
      ))}
    </Section>
  );
}

export function DeleteSection({ page }: SiteProps): ReactNode {
  const { t, by } = page;
  const view = page.form("admin/delete-site");
  return (
    <PageSection
      page={page}
      id="delete"
      title={t("admin.sites.delete")}
      description={t("admin.sites.deleteAbout")}
    >
      <Form view={view} carry={{ site: by.site.slug }}>
        <Field
          view={view}
          name="confirm"
          label={t("admin.sites.deleteConfirm", { slug: by.site.slug })}
          autoComplete="off"
          required
          {...VERBATIM}
        />
        <button className="danger">{t("admin.sites.delete")}</button>
      </Form>
    </PageSection>
  );
}
