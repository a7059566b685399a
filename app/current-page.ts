import type { Metadata } from "next";
import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { cache } from "react";
import type { FormView, NoticeView } from "@/components/form-view";
import { config } from "@/lib/platform/config/config";
import { readBrowser, type Browser } from "@/lib/platform/http/client";
import { errorMessage, parseErrorParam, type ErrorCode } from "@/lib/platform/http/errors";
import { readFormState, SENT } from "@/lib/platform/http/form-state";
import { REQUEST_ID_HEADER } from "@/lib/platform/http/forwarding";
import { toFields, type Fields } from "@/lib/platform/http/input";
import { NONCE_HEADER, PAGE_URL_HEADER } from "@/lib/platform/http/security-headers";
import { localeSchema, type Locale } from "@/lib/platform/i18n/locale";
import { translator, type Translator } from "@/lib/platform/i18n/translate";
import { explainRefusal, notedRefusal, refusalOf } from "@/lib/domain/network/refused-return";
import { hubUrl, requestedReturnTo, type ReturnTo } from "@/lib/domain/network/return-to";
import { checkHubSession } from "@/lib/domain/sessions/check";
import type { ActiveSession } from "@/lib/domain/sessions/load";

export interface Page {
  /** As the browser's address bar shows it. */
  url: URL;
  query: Fields;
  returnTo?: ReturnTo;
  browser: Browser;
  locale: Locale;
  t: Translator;
  nonce?: string;
  requestId?: string;
  error?: ErrorCode;
  /** The error or outcome to show above the content. An error that has a field is shown there instead. */
  notice?: NoticeView;
  /** The form that posts to /forms/NAME, with what was typed into it before an error. */
  form: (name: string) => FormView;
}

/** What every page knows about its request. */
export const currentPage = cache(async (): Promise<Page> => {
  const requestHeaders = await headers();
  const url = URL.parse(requestHeaders.get(PAGE_URL_HEADER) ?? "") ?? new URL(config().FOYER_ORIGIN);
  const query = toFields(url.searchParams);
  const browser = readBrowser(requestHeaders);
  const locale = localeSchema.safeParse(query.lang).data ?? browser.locale;
  const t = translator(locale);

  const error = parseErrorParam(query.error);
  const message = error && errorMessage(error, locale);
  const state = await readFormState(browser, error ?? (query.sent && SENT), url.href);
  const done = `done.${/^[a-zA-Z]+$/.exec(query.done ?? "")?.[0]}` as "done.saved";
  let notice: NoticeView | undefined;
  if (message && !state?.field)
    notice = { tone: error === "TERMS_REQUIRED" ? "info" : "error", text: message };
  else if (!message && t.has(done)) notice = { tone: "success", text: t(done) };
  const refusal = refusalOf(query) ?? (url.pathname === "/" ? notedRefusal(browser) : undefined);
  if (refusal) notice ??= { tone: "info", text: explainRefusal(refusal, t) };

  return {
    url,
    query,
    returnTo: requestedReturnTo(query),
    browser,
    locale,
    t,
    nonce: requestHeaders.get(NONCE_HEADER) ?? undefined,
    requestId: requestHeaders.get(REQUEST_ID_HEADER) ?? undefined,
    error,
    notice,
    form(name) {
      const action = `/forms/${name}`;
      const own = state?.form === action ? state : undefined;
      return { action, values: own?.values, errors: own?.field ? { [own.field]: message } : {} };
    },
  };
});

export function titled(title: (t: Translator) => string): () => Promise<Metadata> {
  return async () => ({ title: `${title((await currentPage()).t)} · ${config().FOYER_NAME}` });
}

export function go(location: ReturnTo): never {
  redirect(location);
}

/** The session behind both cookies. Anyone else signs in first and comes back. */
export async function signedIn({ browser, url }: Page): Promise<ActiveSession> {
  return (await checkHubSession(browser)) ?? go(hubUrl("/login", { return_to: url.pathname + url.search }));
}

export function returnHost({ returnTo }: Page): string | undefined {
  const url = returnTo && new URL(returnTo);
  return url && url.origin !== config().FOYER_ORIGIN.origin ? url.hostname : undefined;
}
