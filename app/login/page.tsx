import type { ReactNode } from "react";
import { currentPage, go, returnHost, titled, type Page } from "@/app/current-page";
import { LinkGate } from "@/app/link-gate";
import { broughtAlong, OrDivider, ProviderButtons } from "@/app/provider-buttons";
import { Card } from "@/components/card";
import { CookieWarning } from "@/components/cookie-warning";
import { VERBATIM } from "@/components/credential-fields";
import { Checkbox, Field, Form } from "@/components/form";
import { db } from "@/lib/platform/db/client";
import { canSendMail } from "@/lib/domain/mail/outbox";
import { shownEmail } from "@/lib/domain/methods/proof";
import { kindOfHost } from "@/lib/domain/network/hosts";
import { hubUrl } from "@/lib/domain/network/return-to";
import { checkHubSession } from "@/lib/domain/sessions/check";
import { peekAttempt } from "@/lib/flows/sign-in/waiting-attempts";
import { LoopRetry } from "./loop-retry";
import { SiblingLogin } from "./sibling-login";

export const generateMetadata = titled((t) => t("login.title"));

export default async function LoginPage(): Promise<ReactNode> {
  const page = await currentPage();
  if (kindOfHost(page.url.hostname) !== "hub") return <SiblingLogin page={page} />;

  const { t, query, browser, returnTo, error } = page;
  const session = await checkHubSession(browser);
  const parked = await peekAttempt(db(), "link", query.link, browser);
  const waiting = parked?.isExpired ? undefined : parked?.proof;
  // A stale tab's error no longer matters to someone who has signed in since.
  const hasNothingToDo = !query.reauth && !waiting && (!error || error === "INVALID_STATE");
  if (session && hasNothingToDo) go(hubUrl("/auth/continue", { return_to: returnTo }));

  const isConfirming = Boolean(waiting ?? (query.reauth && session));
  const knownEmail = (waiting && shownEmail(waiting)) ?? (query.reauth && session?.user.email);
  // Confirming replaces the session, which must not shorten it.
  const isRemembered = Boolean(
    session && (await db().session.count({ where: { id: session.id, remember: true } })),
  );
  return (
    <Card
      t={t}
      title={t(isConfirming ? "login.confirmTitle" : "login.title")}
      returnHost={returnHost(page)}
      notice={page.notice}
    >
      <CookieWarning text={t("errors.COOKIES_BLOCKED")} />
      {error === "REDIRECT_LOOP" && session && <LoopRetry page={page} />}
      {error === "ACCOUNT_INACTIVE" && canSendMail() && (
        <a className="button" href={hubUrl("/verify-email", { return_to: returnTo })}>
          {t("verify.resend")}
        </a>
      )}
      {parked && waiting && <LinkGate page={page} parked={parked} />}
      {!waiting && isConfirming && <p>{t("login.reauth", { email: knownEmail ?? "" })}</p>}
      <ProviderButtons page={page} />
      <OrDivider page={page} />
      <PasswordForm page={page} knownEmail={knownEmail} isRemembered={isRemembered} />
      {!waiting && isConfirming && (
        <p className="centered">
          <a href={returnTo ?? "/account"}>{t("common.cancel")}</a>
        </p>
      )}
      {!isConfirming && (
        <p className="centered hint">
          {t("login.newHere")} <a href={hubUrl("/signup", broughtAlong(page))}>{t("signup.title")}</a>
        </p>
      )}
    </Card>
  );
}

interface PasswordFormProps {
  page: Page;
  knownEmail?: string;
  isRemembered: boolean;
}

function PasswordForm({ page, knownEmail, isRemembered }: PasswordFormProps): ReactNode {
  const { t, query, returnTo } = page;
  const view = page.form("sign-in");
  return (
    <Form
      view={view}
      carry={{
        return_to: returnTo,
        link: query.link,
        reauth: query.reauth,
        referralCode: query.referralCode,
      }}
    >
      <Field
        view={view}
        name="login"
        label={t("fields.login")}
        autoComplete="username"
        defaultValue={knownEmail}
        required
        {...VERBATIM}
      />
      <Field
        view={view}
        name="password"
        label={t("fields.password")}
        type="password"
        autoComplete="current-password"
        required
      />
      <div className="spread">
        <Checkbox view={view} name="remember" label={t("login.remember")} defaultChecked={isRemembered} />
        {canSendMail() && (
          <a href={hubUrl("/forgot-password", { return_to: returnTo })}>{t("login.forgot")}</a>
        )}
      </div>
      <button className="primary">{t("login.title")}</button>
    </Form>
  );
}
