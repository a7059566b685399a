import type { ReactNode } from "react";
import { currentPage, go, returnHost, titled, type Page } from "@/app/current-page";
import { Card } from "@/components/card";
import { EmailField } from "@/components/credential-fields";
import { ButtonForm, Form } from "@/components/form";
import { hubUrl } from "@/lib/domain/network/return-to";
import { providerName } from "@/lib/domain/providers/registry";
import { glimpseMailedAddress, peekAttempt } from "@/lib/flows/sign-in/waiting-attempts";
import { db } from "@/lib/platform/db/client";

export const generateMetadata = titled((t) => t("verify.title"));

/** Where someone whose provider gave no verified address names one, and where its mailed link leads. */
export default async function AddressPage(): Promise<ReactNode> {
  const page = await currentPage();
  const { t, query, browser, returnTo } = page;
  if (query.token) return <Confirm page={page} token={query.token} />;
  const parked = await peekAttempt(db(), "address", query.attempt, browser);
  if (!parked || parked.isExpired) go(hubUrl("/login", { error: "invalid_state", return_to: returnTo }));

  const form = page.form("mail-address");
  const view = { ...form, values: form.values ?? { email: parked.proof.claimedEmail } };
  return (
    <Card
      t={t}
      title={t(query.sent ? "verify.checkMail" : "verify.title")}
      returnHost={returnHost(page)}
      notice={page.notice}
    >
      <p>
        {query.sent
          ? t("done.proofSent")
          : t(parked.proof.hasUnsupportedEmail ? "signup.nameOtherAddress" : "signup.nameAddress", {
              provider: providerName(parked.proof.method),
            })}
      </p>
      <Form view={view} carry={{ attempt: query.attempt, return_to: returnTo }}>
        <EmailField t={t} view={view} />
        <button className="primary">{t(query.sent ? "verify.resend" : "forgot.submit")}</button>
      </Form>
      <p className="centered">
        <a href={hubUrl("/login", { return_to: returnTo })}>{t("common.backToLogin")}</a>
      </p>
    </Card>
  );
}

async function Confirm({ page, token }: { page: Page; token: string }): Promise<ReactNode> {
  const { t, browser } = page;
  const mailed = await peekAttempt(db(), "address-mailed", token, browser);
  if (!mailed) {
    // On a phone, the mail app often opens another browser than the one that began.
    const { returnTo } = (await glimpseMailedAddress(db(), token)) ?? {};
    return (
      <Card t={t} title={t("verify.title")} notice={{ tone: "info", text: t("signup.addressLinkElsewhere") }}>
        <a className="button" href={hubUrl("/login", { return_to: returnTo })}>
          {t("common.backToLogin")}
        </a>
      </Card>
    );
  }
  const waiting = await peekAttempt(db(), "address", mailed.gateHandle, browser);
  const returnTo = waiting?.attempt.returnTo ?? mailed.returnTo;
  if (!waiting || waiting.isExpired) go(hubUrl("/login", { error: "invalid_link", return_to: returnTo }));
  return (
    <Card t={t} title={t("verify.title")} notice={page.notice}>
      <p>{t("verify.confirmExplain", { email: mailed.email })}</p>
      <ButtonForm view={page.form("confirm-address")} carry={{ token, return_to: returnTo }} tone="primary">
        {t("verify.confirm")}
      </ButtonForm>
    </Card>
  );
}
