import type { ReactNode } from "react";
import type { SiteProps } from "@/app/admin/admin-page";
import { PageSection } from "@/app/page-section";
import { VERBATIM } from "@/components/credential-fields";
import { ButtonForm, Field, Form } from "@/components/form";
import { Row } from "@/components/section";
import { listRoles } from "@/lib/domain/access/roles";
import { listTeams } from "@/lib/domain/access/teams";

export function RolesSection({ page }: SiteProps): ReactNode {
  const { t, by, query } = page;
  const site = by.site.slug;
  const view = page.form("admin/define-role");
  const mayChange = by.capabilities.includes("manage_roles");
  const edited = by.site.customRoles.find(({ name }) => name === query.role);
  return (
    <PageSection page={page} id="roles" title={t("admin.roles.title")} description={t("admin.roles.about")}>
      <ul className="rows">
        {listRoles(by.site).map(({ name, capabilities, builtIn }) => (
          <Row key={name} id={`role-${name}`} title={name} detail={capabilities.join(", ")}>
            {mayChange && !builtIn && (
              <div className="actions">
                <a className="button" href={`?role=${name}#roles`} aria-describedby={`role-${name}`}>
                  {t("admin.edit")}
                </a>
                <ButtonForm
                  view={page.form("admin/delete-role")}
                  carry={{ site, role: name }}
                  describedBy={`role-${name}`}
                >
                  {t("admin.remove")}
                </ButtonForm>
              </div>
            )}
          </Row>
        ))}
      </ul>
      {mayChange && (
        <Form view={view} carry={{ site }}>
          <div className="columns two">
            <Field
              view={view}
              name="role"
              label={t("admin.roles.name")}
              defaultValue={edited?.name}
              required
              {...VERBATIM}
            />
            <Field
              view={view}
              name="capabilities"
              label={t("admin.roles.capabilities")}
              hint={t("admin.roles.capabilitiesHint")}
              defaultValue={edited?.capabilities.join(", ")}
              autoFocus={edited !== undefined}
              {...VERBATIM}
            />
          </div>
          <button>{t("admin.roles.save")}</button>
        </Form>
      )}
    </PageSection>
  );
}

export async function TeamsSection({ page }: SiteProps): Promise<ReactNode> {
  const { t, by } = page;
  const site = by.site.slug;
  const view = page.form("admin/create-team");
  const teams = await listTeams(by);
  return (
    <PageSection page={page} id="teams" title={t("admin.teams.title")} description={t("admin.teams.about")}>
      {teams.length > 0 && (
        <ul className="rows">
          {teams.map(({ slug, name }) => (
            <Row key={slug} title={<a href={`/admin/sites/${site}/teams/${slug}`}>{name}</a>} detail={slug} />
          ))}
        </ul>
      )}
      <Form view={view} carry={{ site }}>
        <div className="columns two">
          <Field view={view} name="name" label={t("admin.teams.name")} autoComplete="off" required />
          <Field view={view} name="slug" label={t("admin.slug")} hint={t("admin.slugHint")} {...VERBATIM} />
        </div>
        <button>{t("admin.teams.add")}</button>
      </Form>
    </PageSection>
  );
}
