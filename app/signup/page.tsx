import type { ReactNode } from "react";
import { currentPage, go, returnHost, titled, type Page } from "@/app/current-page";
import { OwnChoices } from "@/app/own-choices";
import { broughtAlong, OrDivider, ProviderButtons } from "@/app/provider-buttons";
import { Card } from "@/components/card";
import { CookieWarning } from "@/components/cookie-warning";
import { EmailField, NewPasswordField, VERBATIM } from "@/components/credential-fields";
import { Field, Form } from "@/components/form";
import { config } from "@/lib/platform/config/config";
import { db } from "@/lib/platform/db/client";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { providerName } from "@/lib/domain/providers/registry";
import { hubUrl } from "@/lib/domain/network/return-to";
import { checkHubSession } from "@/lib/domain/sessions/check";
import { peekInvitation } from "@/lib/flows/admin/invitations";
import { peekAttempt, type Parked } from "@/lib/flows/sign-in/waiting-attempts";
import { AdmissionNote, InvitedAsSomeoneElse } from "./admission-note";

export const generateMetadata = titled((t) => t("signup.title"));

const FORM_ID = "sign-up";

export default async function SignUpPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, query, browser, returnTo } = page;
  const parked = await peekAttempt(db(), "terms", query.attempt, browser);
  if (parked && !parked.isExpired) return <TermsGate page={page} parked={parked} />;
  const invitation = query.invitation ? await peekInvitation(query.invitation) : undefined;
  const user = (await checkHubSession(browser))?.user;
  if (user && invitation && user.email !== invitation.email)
    return <InvitedAsSomeoneElse page={page} email={invitation.email} current={user.email} />;
  // It is still open because the address needs proof.
  if (user && invitation) go(hubUrl("/account", { done: "confirmToAccept", section: "email" }, "email"));
  if (user) go(hubUrl("/auth/continue", { return_to: returnTo }));

  const view = page.form("sign-up");
  const carry = { return_to: returnTo, referralCode: query.referralCode, invitation: query.invitation };
  return (
    <Card t={t} title={t("signup.title")} returnHost={returnHost(page)} notice={page.notice}>
      <CookieWarning text={t("errors.COOKIES_BLOCKED")} />
      <AdmissionNote page={page} invitation={invitation} />
      <OwnChoices formId={FORM_ID} page={page} view={view} role={query.role} />
      <ProviderButtons page={page} formId={FORM_ID} />
      {canSendMail() && <OrDivider page={page} />}
      <Form id={FORM_ID} view={view} carry={carry} className={canSendMail() ? "stack" : "absent"}>
        {canSendMail() && (
          <>
            <EmailField t={t} view={view} defaultValue={invitation?.email} />
            <Field
              view={view}
              name="username"
              label={t("fields.optionalUsername")}
              autoComplete="nickname"
              {...VERBATIM}
            />
            <NewPasswordField t={t} view={view} minLength={config().FOYER_PASSWORD_MIN_LENGTH} />
            <button className="primary">{t("signup.submit")}</button>
          </>
        )}
      </Form>
      <p className="centered hint">
        {t("signup.haveAccount")} <a href={hubUrl("/login", broughtAlong(page))}>{t("login.title")}</a>
      </p>
    </Card>
  );
}

/** The provider has vouched for a new person, who has yet to agree. */
function TermsGate({ page, parked }: { page: Page; parked: Parked<"terms"> }): ReactNode {
  const { t, query, returnTo } = page;
  const { verifiedEmail, confirmedEmail, method } = parked.proof;
  const { role, referralCode } = parked.attempt;
  const view = page.form("terms");
  return (
    <Card t={t} title={t("signup.title")} returnHost={returnHost(page)} notice={page.notice}>
      <p>
        {confirmedEmail
          ? t("signup.addressConfirmed", { email: confirmedEmail })
          : t("signup.almostDone", { email: verifiedEmail ?? "", provider: providerName(method) })}
      </p>
      <Form id={FORM_ID} view={view} carry={{ attempt: query.attempt, return_to: returnTo }}>
        <OwnChoices formId={FORM_ID} page={page} view={view} role={role} />
        <button className="primary">{t("signup.submit")}</button>
      </Form>
      <p className="centered">
        <a href={hubUrl("/login", { return_to: returnTo, referralCode, role })}>{t("signup.otherAccount")}</a>
      </p>
    </Card>
  );
}
