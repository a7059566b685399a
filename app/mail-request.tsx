import type { ReactNode } from "react";
import { Card } from "@/components/card";
import { EmailField } from "@/components/credential-fields";
import { Form } from "@/components/form";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { hubUrl } from "@/lib/domain/network/return-to";
import { returnHost, type Page } from "./current-page";

interface MailRequestProps {
  page: Page;
  formName: string;
  title: string;
  explanation: string;
  submitLabel: string;
}

/** A page that asks for an address to send a link to. */
export function MailRequest({
  page,
  formName,
  title,
  explanation,
  submitLabel,
}: MailRequestProps): ReactNode {
  const { t, returnTo, query } = page;
  const view = page.form(formName);
  const notice = canSendMail() ? page.notice : ({ tone: "info", text: t("errors.MAIL_DISABLED") } as const);
  return (
    <Card t={t} title={title} returnHost={returnHost(page)} notice={notice}>
      {canSendMail() && (
        <Form view={view} carry={{ return_to: returnTo }}>
          <p role={query.sent && "status"}>{explanation}</p>
          <EmailField t={t} view={view} />
          <button className={query.sent ? undefined : "primary"}>{submitLabel}</button>
        </Form>
      )}
      <p className="centered">
        <a href={hubUrl("/login", { return_to: returnTo })}>{t("common.backToLogin")}</a>
      </p>
    </Card>
  );
}
