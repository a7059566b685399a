import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { Pager, type AdminPage } from "@/app/admin/admin-page";
import { PageSection } from "@/app/page-section";
import { VERBATIM } from "@/components/credential-fields";
import { ButtonForm, Field, Form, Select } from "@/components/form";
import { Row } from "@/components/section";
import { pageQuery } from "@/lib/domain/access/members";
import { JOINING_ROLE, listRoles } from "@/lib/domain/access/roles";
import { HUB_SITE_ID, type Site } from "@/lib/domain/network/directory";
import { findInvitations, type Invitation } from "@/lib/flows/admin/invitations";

interface Props {
  page: AdminPage;
  /** Absent on the network's list. The page has checked that the admin may see it. */
  site?: Site;
}

export async function Invitations({ page, site }: Props): Promise<ReactNode> {
  const { invitations, next } = await findInvitations(
    pageQuery.safeParse(page.query).data ?? notFound(),
    site?.id,
  );
  return (
    <>
      <InviteSection page={page} site={site} />
      <div className="card stack">
        {invitations.length === 0 ? (
          <p className="hint">{page.t("admin.invitations.none")}</p>
        ) : (
          <ul className="rows">
            {invitations.map((invitation) => (
              <InvitationRow key={invitation.id} {...{ page, site, invitation }} />
            ))}
          </ul>
        )}
        <Pager page={page} next={next} />
      </div>
    </>
  );
}

function InviteSection({ page, site }: Props): ReactNode {
  const { t } = page;
  const view = page.form("admin/invite");
  const about = t("admin.invitations.about");
  return (
    <PageSection
      page={page}
      id="invite"
      title={t("admin.invitations.invite")}
      description={site ? about : `${about} ${t("admin.invitations.withRole")}`}
    >
      <Form view={view} carry={site ? { site: site.slug } : { site: HUB_SITE_ID, list: "network" }}>
        <div className="columns two">
          <Field
            view={view}
            name="email"
            label={t("fields.email")}
            inputMode="email"
            autoComplete="off"
            required
            {...VERBATIM}
          />
          {site && (
            <Select
              view={view}
              name="role"
              label={t("signup.role")}
              defaultValue={JOINING_ROLE}
              options={listRoles(site).map(({ name }) => [name, name])}
            />
          )}
        </div>
        <button className="primary">{t("admin.invitations.submit")}</button>
      </Form>
    </PageSection>
  );
}

function InvitationRow({ page, site, invitation }: Props & { invitation: Invitation }): ReactNode {
  const { t, when } = page;
  const { id, email, role, state, url, expiresAt } = invitation;
  const carry = { id, site: invitation.site, list: site ? undefined : "network" };
  const standing =
    state === "expired" || state === "lapsed"
      ? t(`admin.invitations.${state}`)
      : t("admin.invitations.until", { moment: when(expiresAt) });
  const detail = (
    <>
      {[!site && invitation.site, role, standing].filter(Boolean).join(" · ")}
      {state === "open" && (
        <>
          {" · "}
          <a href={url} aria-describedby={`invitation-${id}`}>
            {t("admin.invitations.link")}
          </a>
        </>
      )}
    </>
  );
  return (
    <Row id={`invitation-${id}`} title={email} detail={detail}>
      <div className="actions">
        {(["resend", "withdraw"] as const).map((action) => (
          <ButtonForm
            key={action}
            view={page.form(`admin/${action}-invitation`)}
            carry={carry}
            describedBy={`invitation-${id}`}
          >
            {t(`admin.invitations.${action}`)}
          </ButtonForm>
        ))}
      </div>
    </Row>
  );
}
