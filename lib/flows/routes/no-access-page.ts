import { errorMessage } from "@/lib/platform/http/errors";
import type { Locale } from "@/lib/platform/i18n/locale";
import { translator } from "@/lib/platform/i18n/translate";
import type { Site } from "@/lib/domain/network/directory";
import { hubUrl, type ReturnTo } from "@/lib/domain/network/return-to";
import type { PublicUser } from "@/lib/domain/users/public-user";
import { plainPage, type PlainPage } from "./plain-page";

interface Refused {
  user: PublicUser;
  site: Site;
  locale: Locale;
  /** Opened after the sign-out, so it should ask for a new sign-in. */
  returnTo?: ReturnTo;
}

/** Tells someone whom a members-only site refuses which account they are using, and lets them switch. */
export function noAccessPage({ user, site, locale, returnTo }: Refused): PlainPage {
  const t = translator(locale);
  return plainPage({
    locale,
    title: t("noAccess.title", { site: site.name }),
    lead: t("logout.signedInAs", { email: user.email }),
    alert: errorMessage("NOT_A_MEMBER", locale),
    // A link, because a site's own Content-Security-Policy may forbid a form that leads to the hub.
    link: { url: hubUrl("/logout", { return_to: returnTo }), text: t("noAccess.switch") },
  });
}
