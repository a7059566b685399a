import { PAGE_TEXTS, preferredLanguage, type TextName } from "./page-texts.js";
import type { SiteRequest } from "./request.js";

const RETRY_AFTER_SECONDS = "5";

const STYLE = `:root{color-scheme:light dark;font:1rem/1.5 system-ui,sans-serif;background:Canvas;color:CanvasText}
main{max-width:26rem;margin:12vh auto;padding:0 .5rem}h1{font-size:1.5rem;line-height:1.25}
a{display:inline-block;padding:.5rem 0}
button{padding:.5rem 1.25rem;border:0;border-radius:.5rem;background:CanvasText;color:Canvas;font:inherit;cursor:pointer}`;

function headersFor(status: number): Record<string, string> {
  return {
    "cache-control": "no-store",
    ...(status === 401 && { "www-authenticate": "Bearer" }),
    ...(status === 503 && { "retry-after": RETRY_AFTER_SECONDS }),
  };
}

export function redirect(location: URL | string, status: 302 | 303 = 302): Response {
  return new Response(null, { status, headers: { ...headersFor(status), location: location.toString() } });
}

export function withCookies(response: Response, ...lines: string[]): Response {
  for (const line of lines) response.headers.append("set-cookie", line);
  return response;
}

/** In the form of the hub's own errors. */
export function jsonError(status: number, code: string, message: string): Response {
  return Response.json({ error: { code, message } }, { status, headers: headersFor(status) });
}

export function hubUnavailable(): Response {
  return jsonError(503, "HUB_UNAVAILABLE", PAGE_TEXTS.en.unavailable);
}

export function unauthenticated(): Response {
  return jsonError(401, "UNAUTHENTICATED", "Sign in to continue.");
}

export interface SmallPage {
  status: number;
  title: TextName;
  text: TextName;
  /** Where the "Try again" link leads. */
  retry?: string;
  /** Where the "Sign out" button posts. */
  signOut?: string;
  back?: string;
}

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** It never moves on by itself, so whatever went wrong ends here. */
export function smallPage({ headers }: SiteRequest, page: SmallPage): Response {
  const { status, retry, signOut, back } = page;
  const language = preferredLanguage(headers);
  const t = PAGE_TEXTS[language];
  const link = (href: string | undefined, label: string): string =>
    href ? `<div><a href="${escapeHtml(href)}">${label}</a></div>` : "";
  const form = signOut
    ? `<form method="post" action="${escapeHtml(signOut)}"><button>${t.signOut}</button></form>`
    : "";
  const html = `<!doctype html>
<html lang="${language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${t[page.title]}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<main><h1>${t[page.title]}</h1><p>${t[page.text]}</p>${form}${link(retry, t.tryAgain)}${link(back, t.back)}</main>
</html>`;
  return new Response(html, {
    status,
    headers: {
      ...headersFor(status),
      "content-type": "text/html; charset=utf-8",
      "content-security-policy":
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
      // Keeps a one-time code out of Referer, and still lets the form send its Origin.
      "referrer-policy": "strict-origin",
    },
  });
}
