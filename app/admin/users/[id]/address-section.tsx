import type { ReactNode } from "react";
import type { AdminPage } from "@/app/admin/admin-page";
import { PageSection } from "@/app/page-section";
import { EmailField } from "@/components/credential-fields";
import { ButtonForm, Form } from "@/components/form";
import { Row } from "@/components/section";
import type { UserDetails } from "@/lib/flows/admin/user-details";
import { methodName } from "@/lib/domain/audit/describe";

function proofOf({ t }: AdminPage, { user }: UserDetails): string {
  if (!user.emailVerified) return t("admin.address.unverified");
  if (!user.emailVoucher) return t("admin.address.verified");
  const strength = user.voucherIsAuthoritative ? "vouched" : "checkedEarlier";
  return t(`admin.address.${strength}`, { voucher: methodName(user.emailVoucher, t) });
}

export function AddressSection({ page, details }: { page: AdminPage; details: UserDetails }): ReactNode {
  const { t } = page;
  const { user, contest, formerEmails, waitingRoles } = details;
  const view = page.form("admin/set-email");
  if (user.status === "pending") return null;
  return (
    <PageSection page={page} id="address" title={t("fields.email")} description={proofOf(page, details)}>
      {contest && (
        <p className="notice info">
          <a href={`/admin/conflicts#contest-${user.id}`}>
            {t("admin.contests.title", { email: user.email })}
          </a>
        </p>
      )}
      {waitingRoles.length > 0 && (
        <p>
          {t("admin.address.waitingRoles", {
            roles: waitingRoles.map(({ site, role }) => `${site} (${role})`).join(", "),
          })}
        </p>
      )}
      {formerEmails.length > 0 && (
        <ul className="rows">
          {formerEmails.map((email, index) => (
            <Row key={email} id={`former-${index}`} title={email} detail={t("admin.address.former")}>
              <ButtonForm view={view} carry={{ id: user.id, email }} describedBy={`former-${index}`}>
                {t("admin.address.restore")}
              </ButtonForm>
            </Row>
          ))}
        </ul>
      )}
      <Form view={view} carry={{ id: user.id }}>
        <EmailField t={t} view={view} label={t("account.email.new")} />
        <p className="hint">{t("admin.address.setHint")}</p>
        <button>{t("account.email.change")}</button>
      </Form>
    </PageSection>
  );
}
