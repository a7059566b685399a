import type { ReactNode } from "react";
import { currentPage, titled } from "@/app/current-page";
import { MailRequest } from "@/app/mail-request";

export const generateMetadata = titled((t) => t("forgot.title"));

export default async function ForgotPasswordPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, query } = page;
  return (
    <MailRequest
      page={page}
      formName="forgot-password"
      title={t(query.sent ? "verify.checkMail" : "forgot.title")}
      explanation={t(query.sent ? "forgot.sent" : "forgot.explain")}
      submitLabel={t(query.sent ? "verify.resend" : "forgot.submit")}
    />
  );
}
