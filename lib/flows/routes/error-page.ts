import { errorHeaders, errorMessage, type FoyerError } from "@/lib/platform/http/errors";
import { REQUEST_ID_HEADER } from "@/lib/platform/http/forwarding";
import type { Locale } from "@/lib/platform/i18n/locale";
import { translator } from "@/lib/platform/i18n/translate";
import { hubUrl } from "@/lib/domain/network/return-to";
import { plainPage, type PlainPage } from "./plain-page";
import type { Exchange } from "./route";

export function problemPage(
  error: FoyerError,
  locale: Locale,
  backUrl: string,
  requestId?: string | null,
): PlainPage {
  const t = translator(locale);
  const { headers, body } = plainPage({
    locale,
    title: t("problem.title"),
    alert: errorMessage(error.code, locale),
    link: { url: backUrl, text: t("problem.back") },
    hint: requestId ? t("problem.requestId", { id: requestId }) : undefined,
  });
  return { headers: { ...errorHeaders(error), ...headers }, body };
}

/** An error with its own status code, which a page rendered by Next.js cannot set. It needs no database. */
export function errorPage(
  error: FoyerError,
  { request, browser }: Pick<Exchange, "request" | "browser">,
  backUrl: string = hubUrl("/"),
): Response {
  const { headers, body } = problemPage(
    error,
    browser.locale,
    backUrl,
    request.headers.get(REQUEST_ID_HEADER),
  );
  return new Response(body, { status: error.status, headers });
}
