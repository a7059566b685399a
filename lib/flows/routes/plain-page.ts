import { config } from "@/lib/platform/config/config";
import { escapeHtml } from "@/lib/platform/http/escape-html";
import type { Locale } from "@/lib/platform/i18n/locale";
import { hubUrl } from "@/lib/domain/network/return-to";

/** All of it is text, and is escaped. */
interface Content {
  locale: Locale;
  title: string;
  lead?: string;
  alert: string;
  link: { url: string; text: string };
  hint?: string;
}

export interface PlainPage {
  headers: Record<string, string>;
  body: string;
}

/** A page that needs neither Next.js nor the database, and that a proxy may show on a site's own host. */
export function plainPage({ locale, title, lead, alert, link, hint }: Content): PlainPage {
  const { FOYER_ORIGIN, FOYER_NAME } = config();
  const hub = FOYER_ORIGIN.origin;
  const body = `<!doctype html>
<html lang="${locale}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)} · ${escapeHtml(FOYER_NAME)}</title>
<link rel="stylesheet" href="${hubUrl("/foyer.css")}">
<link rel="icon" href="${hubUrl("/brand/logo.svg")}">
<header><a class="brand" href="${hubUrl("/")}"><img src="${hubUrl("/brand/logo.svg")}" alt="" width="32" height="32">${escapeHtml(FOYER_NAME)}</a></header>
<main class="narrow"><div class="card stack">
<h1>${escapeHtml(title)}</h1>
${lead ? `<p>${escapeHtml(lead)}</p>` : ""}
<p class="notice error" role="alert">${escapeHtml(alert)}</p>
<a class="button" href="${escapeHtml(link.url)}">${escapeHtml(link.text)}</a>
${hint ? `<p class="hint">${escapeHtml(hint)}</p>` : ""}
</div></main>
</html>`;
  return {
    body,
    headers: {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": `default-src 'none'; style-src ${hub}; img-src ${hub}; frame-ancestors 'none'`,
    },
  };
}
