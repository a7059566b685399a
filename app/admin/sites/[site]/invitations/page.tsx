import type { ReactNode } from "react";
import { AdminFrame, sitePage } from "@/app/admin/admin-page";
import { Invitations } from "@/app/admin/invitations/invitations";
import { titled } from "@/app/current-page";
import { siteView } from "@/lib/flows/admin/sites";

export const generateMetadata = titled((t) => t("admin.tabs.invitations"));

export default async function SiteInvitationsPage({
  params,
}: {
  params: Promise<{ site: string }>;
}): Promise<ReactNode> {
  const page = await sitePage((await params).site, "manage_members");
  const { slug, name } = siteView(page.by.site);
  return (
    <AdminFrame
      page={page}
      tab="sites"
      title={page.t("admin.tabs.invitations")}
      subtitle={<a href={`/admin/sites/${slug}`}>{name}</a>}
    >
      <Invitations page={page} site={page.by.site} />
    </AdminFrame>
  );
}
