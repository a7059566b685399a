import type { ReactNode } from "react";
import { currentPage, go, signedIn, titled, type Page } from "@/app/current-page";
import { MailRequest } from "@/app/mail-request";
import { OwnChoices } from "@/app/own-choices";
import { Card } from "@/components/card";
import { AccountHint } from "@/components/credential-fields";
import { Field, Form } from "@/components/form";
import { emailChangeLink } from "@/lib/flows/account/email";
import { peekLink, type OpenedLink } from "@/lib/domain/mail/links";
import { hubUrl } from "@/lib/domain/network/return-to";
import { accountProofLink } from "@/lib/flows/sign-in/link-by-mail";
import { beganHere, signUpLink, type SignUpState } from "@/lib/flows/sign-in/password-sign-up";

export const generateMetadata = titled((t) => t("verify.title"));

/** Where every link that confirms an address leads. Without one, it offers to send the sign-up link again. */
export default async function VerifyEmailPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, query } = page;
  if (!query.token) {
    return (
      <MailRequest
        page={page}
        formName="resend"
        title={t(query.sent ? "verify.checkMail" : "verify.title")}
        explanation={t(query.sent ? "verify.sent" : "verify.explain")}
        submitLabel={t("verify.resend")}
      />
    );
  }

  const signUp = await peekLink(signUpLink, query.token);
  if (signUp && !signUp.isExpired) return <ConfirmSignUp page={page} link={signUp} />;

  const change = await peekLink(emailChangeLink, query.token);
  if (change?.isExpired) go(hubUrl("/account", { error: "invalid_link", section: "email" }, "email"));
  if (change) {
    await signedIn(page);
    return <Confirm page={page} formName="account/confirm-email" email={change.email} />;
  }

  const proof = await peekLink(accountProofLink, query.token);
  if (proof?.isExpired) go(hubUrl("/login", { error: "invalid_link" }));
  if (proof) return <Confirm page={page} formName="prove-account" email={proof.email} />;

  go(hubUrl("/verify-email", { error: "invalid_link", return_to: signUp?.state.attempt.returnTo }));
}

interface ConfirmProps {
  page: Page;
  formName: string;
  email: string;
  children?: ReactNode;
}

function Confirm({ page, formName, email, children }: ConfirmProps): ReactNode {
  const { t, query } = page;
  return (
    <Card t={t} title={t("verify.title")} notice={page.notice}>
      <p>{t("verify.confirmExplain", { email })}</p>
      <Form id={formName} view={page.form(formName)} carry={{ token: query.token }}>
        {children}
        <button className="primary">{t("verify.confirm")}</button>
      </Form>
    </Card>
  );
}

function ConfirmSignUp({ page, link }: { page: Page; link: OpenedLink<SignUpState> }): ReactNode {
  const { t } = page;
  return (
    <Confirm page={page} formName="confirm-sign-up" email={link.email}>
      {!beganHere(link.state, page.browser) && (
        <>
          <AccountHint email={link.email} />
          <Field
            view={page.form("confirm-sign-up")}
            name="password"
            label={t("fields.password")}
            hint={t("verify.passwordHint")}
            type="password"
            autoComplete="current-password"
          />
          <OwnChoices
            page={page}
            view={page.form("confirm-sign-up")}
            formId="confirm-sign-up"
            hint={t("verify.ownChoices")}
          />
        </>
      )}
    </Confirm>
  );
}
