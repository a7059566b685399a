import type { ReactNode } from "react";
import { AdminFrame, orNotFound, sitePage } from "@/app/admin/admin-page";
import { AddMemberSection, MemberList } from "@/app/admin/sites/[site]/member-list";
import { titled } from "@/app/current-page";
import { PageSection } from "@/app/page-section";
import { ButtonForm, Field, Form } from "@/components/form";
import { Section } from "@/components/section";
import { getTeam } from "@/lib/domain/access/teams";
import { siteView } from "@/lib/flows/admin/sites";

export const generateMetadata = titled((t) => t("admin.teams.title"));

export default async function TeamPage({
  params,
}: {
  params: Promise<{ site: string; team: string }>;
}): Promise<ReactNode> {
  const { site, team: slug } = await params;
  const page = await sitePage(site, "manage_teams");
  const { t, by } = page;
  const team = await orNotFound(getTeam(by, slug));
  const [view, carry] = [page.form("admin/rename-team"), { site: by.site.slug, team: team.slug }];
  return (
    <AdminFrame
      page={page}
      tab="sites"
      title={team.name}
      subtitle={<a href={`/admin/sites/${by.site.slug}#teams`}>{siteView(by.site).name}</a>}
    >
      <Section id="members" title={t("admin.members.title")}>
        <MemberList page={page} team={team.slug} members={team.members} />
      </Section>
      <AddMemberSection page={page} team={team.slug} />
      <PageSection page={page} id="settings" title={t("admin.settings")}>
        <Form view={view} carry={carry} className="inline-form">
          <Field
            view={view}
            name="name"
            label={t("admin.teams.name")}
            defaultValue={team.name}
            autoComplete="off"
            required
          />
          <button>{t("admin.teams.rename")}</button>
        </Form>
        <details>
          <summary>{t("admin.teams.delete")}</summary>
          <ButtonForm view={page.form("admin/delete-team")} carry={carry} tone="danger">
            {t("admin.teams.deleteConfirm", { count: team.members.length })}
          </ButtonForm>
        </details>
      </PageSection>
    </AdminFrame>
  );
}
