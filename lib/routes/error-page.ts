import { config } from "@/lib/config/config";
import { errorHeaders, errorMessage, type FoyerError } from "@/lib/http/errors";
import { escapeHtml } from "@/lib/http/escape-html";
import { REQUEST_ID_HEADER } from "@/lib/http/forwarding";
import { translator } from "@/lib/i18n/translate";
import { hubUrl } from "@/lib/network/return-to";
import type { Exchange } from "./route";

/** An error with its own status code, which a page rendered by Next.js cannot set. It needs no database. */
export function errorPage(
  error: FoyerError,
  { request, browser }: Pick<Exchange, "request" | "browser">,
  backUrl: string = hubUrl("/"),
): Response {
  const t = translator(browser.locale);
  // Named in full, because a proxy also shows this page on a mapped site's host.
  const hub = config().FOYER_ORIGIN.origin;
  const title = escapeHtml(t("problem.title"));
  const requestId = t("problem.requestId", { id: request.headers.get(REQUEST_ID_HEADER) ?? "" });
  const html = `<!doctype html>
<html lang="${browser.locale}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · ${escapeHtml(config().FOYER_NAME)}</title>
<link rel="stylesheet" href="${hubUrl("/foyer.css")}">
<link rel="icon" href="${hubUrl("/brand/logo.svg")}">
<main class="narrow"><div class="card stack">
<h1>${title}</h1>
<p class="notice error" role="alert">${escapeHtml(errorMessage(error.code, browser.locale))}</p>
<a class="button" href="${escapeHtml(backUrl)}">${escapeHtml(t("problem.back"))}</a>
<p class="hint">${escapeHtml(requestId)}</p>
</div></main>
</html>`;
  return new Response(html, {
    status: error.status,
    headers: {
      ...errorHeaders(error),
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": `default-src 'none'; style-src ${hub}; img-src ${hub}; frame-ancestors 'none'`,
    },
  });
}
