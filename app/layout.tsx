import type { Metadata } from "next";
import type { ReactNode } from "react";
import { CrashTextProvider } from "@/components/crash";
import { config } from "@/lib/platform/config/config";
import { referrerPolicy } from "@/lib/platform/http/security-headers";
import { textOnAccent } from "@/lib/flows/routes/brand";
import { LOCALE_NAMES, LOCALES, type Locale } from "@/lib/platform/i18n/locale";
import { hubUrl } from "@/lib/domain/network/return-to";
import { currentPage } from "./current-page";

// Every page depends on the request and the settings; none may be rendered at build time.
export const dynamic = "force-dynamic";

export function generateMetadata(): Metadata {
  return { title: config().FOYER_NAME, robots: { index: false } };
}

function inLanguage(url: URL, locale: Locale): string {
  const query = new URLSearchParams(url.searchParams);
  query.set("lang", locale);
  return `?${query.toString()}`;
}

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { url, locale, nonce, t, requestId } = await currentPage();
  const { FOYER_NAME, FOYER_ACCENT_COLOR } = config();
  const crashText = {
    title: t("problem.title"),
    message: t("errors.INTERNAL_ERROR"),
    retry: t("providers.retry"),
    requestId: t("problem.requestId", { id: requestId ?? "" }),
  };
  return (
    <html lang={locale}>
      <head>
        <meta name="referrer" content={referrerPolicy(url.searchParams.has("token"))} />
        <link rel="stylesheet" href="/foyer.css" />
        <link rel="icon" href="/brand/logo.svg" />
        <style nonce={nonce}>{`:root{--accent:${FOYER_ACCENT_COLOR};--on-accent:${textOnAccent()}}`}</style>
        <script async src="/forms.js" nonce={nonce} />
      </head>
      <body>
        <header>
          <a className="brand" href={hubUrl("/")}>
            <img src="/brand/logo.svg" alt="" width={32} height={32} />
            {FOYER_NAME}
          </a>
        </header>
        <CrashTextProvider text={crashText}>{children}</CrashTextProvider>
        <footer>
          <nav aria-label={t("common.language")}>
            {LOCALES.map((option) => (
              <a
                key={option}
                href={inLanguage(url, option)}
                lang={option}
                aria-current={option === locale || undefined}
              >
                {LOCALE_NAMES[option]}
              </a>
            ))}
          </nav>
        </footer>
      </body>
    </html>
  );
}
