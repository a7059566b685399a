import type { ReactNode } from "react";
import type { Page } from "@/app/current-page";
import { Card } from "@/components/card";
import { Notice } from "@/components/notice";
import { hubUrl } from "@/lib/domain/network/return-to";
import { config } from "@/lib/platform/config/config";
import { signUpContact } from "@/lib/platform/http/errors";

interface Props {
  page: Page;
  invitation?: { email: string; place: string };
}

function noteOf({ page: { t, query, locale }, invitation }: Props): string | undefined {
  if (invitation) return t("invitation.open", invitation);
  if (query.invitation) return t("invitation.gone");
  const { FOYER_SIGNUP, FOYER_SIGNUP_DOMAINS: domains } = config();
  if (FOYER_SIGNUP === "invited") return t("signup.invitedOnly", { contact: signUpContact(locale) });
  return domains && t("signup.domainsOnly", { domains: domains.join(", ") });
}

/** Says who may sign up, before anyone has typed a password in vain. */
export function AdmissionNote(props: Props): ReactNode {
  const text = noteOf(props);
  return text && <Notice notice={{ tone: "info", text }} />;
}

export function InvitedAsSomeoneElse({
  page,
  email,
  current,
}: {
  page: Page;
  email: string;
  current: string;
}): ReactNode {
  const { t, url } = page;
  return (
    <Card t={t} title={t("invitation.title")}>
      <p>{t("invitation.otherAccount", { email, current })}</p>
      <a className="button primary" href={hubUrl("/logout", { return_to: url.pathname + url.search })}>
        {t("invitation.switch")}
      </a>
      <a className="button" href="/">
        {t("logout.stay")}
      </a>
    </Card>
  );
}
