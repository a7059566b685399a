import type { ReactNode } from "react";
import { currentPage, signedIn, titled } from "@/app/current-page";
import { Avatar } from "@/components/avatar";
import { ButtonForm } from "@/components/form";
import { Notice } from "@/components/notice";
import { loadAccountOverview } from "@/lib/flows/account/overview";
import { Admin } from "@/lib/flows/admin/admin";
import { isRecent } from "@/lib/domain/sessions/check";
import { CREDENTIAL_KINDS } from "@/lib/domain/users/credentials";
import { config } from "@/lib/platform/config/config";
import { ActivitySection, DevicesSection } from "./activity-sections";
import { DataSection, EmailSection, ProfileSection, ReferralSection } from "./profile-sections";
import { CREDENTIAL_SECTIONS } from "./security-sections";

export const generateMetadata = titled((t) => t("account.title"));

export default async function AccountPage(): Promise<ReactNode> {
  const page = await currentPage();
  const session = await signedIn(page);
  const account = await loadAccountOverview(session.user.id);
  const props = { page, account, sessionId: session.id, isRecent: isRecent(session) };
  const { t } = page;
  const { name, email, avatarUrl } = account.user;
  return (
    <main className="wide stack">
      <div className="identity">
        <Avatar url={avatarUrl} name={name ?? email} />
        <div>
          <h1>{t("account.title")}</h1>
          <p className="hint">{name ? `${name} · ${email}` : email}</p>
        </div>
        {new Admin(session, page.browser).managedSites().length > 0 && (
          <a className="button" href="/admin">
            {t("admin.title")}
          </a>
        )}
        <ButtonForm view={page.form("sign-out")}>{t("logout.title")}</ButtonForm>
      </div>
      {!page.query.section && <Notice notice={page.notice} />}
      <ProfileSection {...props} />
      <EmailSection {...props} />
      {CREDENTIAL_KINDS.map((kind) => {
        const CredentialSection = CREDENTIAL_SECTIONS[kind];
        return <CredentialSection key={kind} {...props} />;
      })}
      <DevicesSection {...props} />
      {config().FOYER_SIGNUP === "open" && <ReferralSection {...props} />}
      <ActivitySection {...props} />
      <DataSection {...props} />
    </main>
  );
}
