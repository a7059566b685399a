import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { AdminFrame, adminPage, type AdminPage } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { PageSection } from "@/app/page-section";
import { Facts, Table } from "@/components/admin/table";
import { UserBadges } from "@/components/admin/user-badges";
import { VERBATIM } from "@/components/credential-fields";
import { ButtonForm, Field, Form } from "@/components/form";
import { Section } from "@/components/section";
import { siteView } from "@/lib/flows/admin/sites";
import { loadUserDetails, type UserDetails } from "@/lib/flows/admin/user-details";
import { methodName } from "@/lib/domain/audit/describe";
import { AddressSection } from "./address-section";
import { SignInLinkSection } from "./sign-in-link-section";

export const generateMetadata = titled((t) => t("admin.tabs.users"));

interface Props {
  page: AdminPage;
  details: UserDetails;
}

export default async function UserPage({ params }: { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const page = await adminPage("network-admins");
  const details = (await loadUserDetails((await params).id)) ?? notFound();
  const { t } = page;
  const { user } = details;
  const view = page.form("admin/delete-user");
  return (
    <AdminFrame page={page} tab="users" title={user.email} subtitle={<UserBadges t={t} user={user} />}>
      <AccountSection page={page} details={details} />
      <AddressSection page={page} details={details} />
      <RelatedSections page={page} details={details} />
      {user.status === "active" && <SignInLinkSection page={page} userId={user.id} />}
      <PageSection
        page={page}
        id="delete"
        title={t("admin.user.delete")}
        description={t("admin.user.deleteAbout")}
      >
        <Form view={view} carry={{ id: user.id }}>
          <Field
            view={view}
            name="confirm"
            label={t("admin.user.deleteConfirm")}
            autoComplete="off"
            required
            {...VERBATIM}
          />
          <button className="danger">{t("admin.user.delete")}</button>
        </Form>
      </PageSection>
    </AdminFrame>
  );
}

function AccountSection({ page, details: { user, hasPassword, hasTwoFactor, devices } }: Props): ReactNode {
  const { t, when } = page;
  const yesOrNo = (value: boolean): string => t(value ? "admin.yes" : "admin.no");
  const actions = [
    devices.length > 0 && "sign-out-user",
    hasTwoFactor && "reset-two-factor",
    user.status === "active" && (user.isNetworkAdmin ? "demote" : "promote"),
    user.status === "deactivated" ? "reactivate" : "deactivate",
  ] as const;
  return (
    <Section id="account" title={t("admin.user.account")}>
      <Facts
        facts={[
          [t("fields.name"), user.name],
          [t("fields.username"), user.username],
          [t("admin.user.verified"), yesOrNo(user.emailVerified)],
          [t("fields.password"), yesOrNo(hasPassword)],
          [t("twoFactor.title"), yesOrNo(hasTwoFactor)],
          [t("admin.user.signUpRole"), user.role],
          [t("admin.columns.created"), when(user.createdAt)],
          [t("admin.columns.lastSignIn"), when(user.lastSignInAt)],
          [
            t("admin.user.terms"),
            user.termsAcceptedAt && `${when(user.termsAcceptedAt)} (${user.termsVersion})`,
          ],
          [t("admin.user.referrals"), user.referralCount],
          ["ID", <code key="id">{user.id}</code>],
        ]}
      />
      <div className="actions">
        {actions.map(
          (action) =>
            action && (
              <ButtonForm
                key={action}
                view={page.form(`admin/${action}`)}
                carry={{ id: user.id }}
                tone={action === "deactivate" ? "danger" : undefined}
              >
                {t(`admin.user.actions.${action}`)}
              </ButtonForm>
            ),
        )}
        <a href={`/admin/audit?user=${user.id}`}>{t("admin.tabs.audit")}</a>
      </div>
    </Section>
  );
}

function RelatedSections({ page, details: { user, identities, devices, memberships } }: Props): ReactNode {
  const { t, when } = page;
  const tables = {
    identities: {
      columns: [
        t("admin.columns.provider"),
        t("fields.email"),
        t("admin.columns.subject"),
        t("admin.columns.lastSignIn"),
        t("admin.columns.action"),
      ],
      rows: identities.map(({ id, provider, email, subject, lastSignInAt }) => ({
        key: id,
        cells: [
          methodName(provider, t),
          email ?? "–",
          <code key={id} id={`identity-${id}`}>
            {subject}
          </code>,
          when(lastSignInAt),
          <ButtonForm
            key="unlink"
            view={page.form("admin/unlink-identity")}
            carry={{ id: user.id, identity: id }}
            describedBy={`identity-${id}`}
          >
            {t("account.providers.unlink")}
          </ButtonForm>,
        ],
      })),
    },
    sessions: {
      columns: [
        t("admin.columns.device"),
        t("admin.columns.method"),
        t("admin.columns.address"),
        t("admin.columns.lastActive"),
      ],
      rows: devices.map(({ id, kind, label, method, address, lastActiveAt }) => ({
        key: id,
        cells: [
          [t(`account.devices.${kind}`), label].filter(Boolean).join(" · "),
          methodName(method, t),
          address,
          when(lastActiveAt),
        ],
      })),
    },
    memberships: {
      columns: [t("admin.columns.site"), t("signup.role"), t("admin.teams.title")],
      rows: memberships.map(({ site, role, teams }) => ({
        key: site.id,
        cells: [
          <a key={site.id} href={`/admin/sites/${site.slug}`}>
            {siteView(site).name}
          </a>,
          role,
          teams.join(", ") || "–",
        ],
      })),
    },
  };
  return (["identities", "sessions", "memberships"] as const).map((name) => (
    <PageSection page={page} key={name} id={name} title={t(`admin.user.${name}`)}>
      <Table label={t(`admin.user.${name}`)} empty={t("admin.none")} {...tables[name]} />
    </PageSection>
  ));
}
