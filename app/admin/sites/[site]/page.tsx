import type { ReactNode } from "react";
import { AdminFrame, sitePage } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { siteView } from "@/lib/flows/admin/sites";
import { HUB_SITE_ID } from "@/lib/domain/network/directory";
import { RolesSection, TeamsSection } from "./access-sections";
import { DeleteSection, HostsSection, KeySection, SettingsSection, SnippetSection } from "./set-up-sections";

export const generateMetadata = titled((t) => t("admin.tabs.sites"));

export default async function SitePage({
  params,
}: {
  params: Promise<{ site: string }>;
}): Promise<ReactNode> {
  const page = await sitePage((await params).site);
  const { t, by, admin } = page;
  const { slug, name, policy } = siteView(by.site);
  const can = (capability: string): boolean => by.capabilities.includes(capability);
  const isHub = by.site.id === HUB_SITE_ID;
  return (
    <AdminFrame
      page={page}
      tab="sites"
      title={name}
      subtitle={`${slug} · ${t(`admin.sites.policies.${policy}`)}`}
    >
      <p className="actions">
        {can("manage_members") && (
          <a className="button primary" href={`/admin/sites/${slug}/members`}>
            {t("admin.members.title")}
          </a>
        )}
        {can("manage_members") && (
          <a className="button" href={`/admin/sites/${slug}/invitations`}>
            {t("admin.tabs.invitations")}
          </a>
        )}
        {can("manage_options") && (
          <a className="button" href={`/admin/audit?site=${slug}`}>
            {t("admin.tabs.audit")}
          </a>
        )}
      </p>
      {can("manage_options") && !isHub && <SettingsSection page={page} />}
      {!isHub && <HostsSection page={page} />}
      {by.role === "admin" && <KeySection page={page} />}
      {!isHub && <SnippetSection page={page} />}
      <RolesSection page={page} />
      {can("manage_teams") && <TeamsSection page={page} />}
      {admin.isNetworkAdmin && !isHub && <DeleteSection page={page} />}
    </AdminFrame>
  );
}
