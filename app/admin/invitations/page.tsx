import type { ReactNode } from "react";
import { AdminFrame, adminPage } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { Invitations } from "./invitations";

export const generateMetadata = titled((t) => t("admin.tabs.invitations"));

export default async function InvitationsPage(): Promise<ReactNode> {
  const page = await adminPage("network-admins");
  return (
    <AdminFrame page={page} tab="invitations">
      <Invitations page={page} />
    </AdminFrame>
  );
}
