import { PAGE_TEXTS, preferredLanguage, type TextName } from "./page-texts.js";
import type { SiteRequest } from "./request.js";

const RETRY_AFTER_SECONDS = "5";

const STYLE = `:root{color-scheme:light dark;font:1rem/1.5 system-ui,sans-serif;background:Canvas;color:CanvasText}
main{max-width:26rem;margin:12vh auto;padding:0 .5rem}h1{font-size:1.5rem;line-height:1.25}
a{display:inline-block;padding:.5rem 0}b{overflow-wrap:anywhere}form{margin-bottom:.5rem}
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

export function badHost(): Response {
  return jsonError(400, "INVALID_REQUEST", "The Host header does not name a host of this site.");
}

export function unauthenticated(): Response {
  return jsonError(401, "UNAUTHENTICATED", "Sign in to continue.");
}

export interface SmallPage {
  status: number;
  title: TextName;
  text?: TextName;
  /** Whose session this is. The "Sign out" button then reads "Use another account". */
  email?: string;
  /** Where the "Try again" link leads. */
  retry?: string;
  /** Where the "Sign out" button posts. */
  signOut?: string;
  /** Where a "Sign out" link leads, for when the site's Content-Security-Policy stops the button's form. */
  askToSignOut?: string;
  back?: string;
  /** Where the page moves on to by itself. Only for the answer to a POST, which cannot loop. */
  onward?: string;
}

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** Without `onward` it never moves on by itself, so whatever went wrong ends here. */
export function smallPage({ headers }: SiteRequest, page: SmallPage): Response {
  const { status, text, email, retry, signOut, askToSignOut, back, onward } = page;
  const language = preferredLanguage(headers);
  const t = PAGE_TEXTS[language];
  const link = (href: string | undefined, label: string): string =>
    href ? `<div><a href="${escapeHtml(href)}">${label}</a></div>` : "";
  const form = signOut
    ? `<form method="post" action="${escapeHtml(signOut)}"><button>${email ? t.switchAccount : t.signOut}</button></form>`
    : "";
  const paragraphs = [
    email && t.signedInAs.replace("{email}", () => `<b>${escapeHtml(email)}</b>`),
    text && t[text],
  ]
    .map((paragraph) => (paragraph ? `<p>${paragraph}</p>` : ""))
    .join("");
  const links =
    link(retry, t.tryAgain) + link(askToSignOut, t.signOut) + link(back, t.back) + link(onward, t.goOn);
  const refresh = onward ? `<meta http-equiv="refresh" content="0; url=${escapeHtml(onward)}">` : "";
  // The referrer policy is in the page too, because a proxy may replace the header.
  const html = `<!doctype html>
<html lang="${language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="strict-origin">${refresh}
<title>${t[page.title]}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<main><h1>${t[page.title]}</h1>${paragraphs}${form}${links}</main>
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
