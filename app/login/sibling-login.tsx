import type { ReactNode } from "react";
import { go, type Page } from "@/app/current-page";
import { enabledProviders, providerLabel, UnconfiguredProvider } from "@/app/provider-buttons";
import { Card } from "@/components/card";
import { ButtonForm } from "@/components/form";
import { ProviderLink } from "@/components/providers/provider-link";
import { isUsable } from "@/lib/methods/providers";
import { hubUrl, parseReturnTo } from "@/lib/network/return-to";
import { browserCredentials, checkSession } from "@/lib/sessions/check";

/** Google's button would fail silently on this host, so the page only links to the hub. */
export async function SiblingLogin({ page }: { page: Page }): Promise<ReactNode> {
  const { t, url, browser, returnTo } = page;
  const here = parseReturnTo(url.href) ?? returnTo;
  const session = await checkSession(browserCredentials(browser));
  if (session && returnTo) go(hubUrl("/auth/continue", { return_to: returnTo }));
  if (session) {
    return (
      <Card t={t} title={t("home.signedIn")}>
        <p>{t("logout.signedInAs", { email: session.user.email })}</p>
        <ButtonForm view={{ action: hubUrl("/logout"), errors: {} }} carry={{ return_to: here }}>
          {t("logout.title")}
        </ButtonForm>
      </Card>
    );
  }

  const login = hubUrl("/login", { return_to: here, lang: page.query.lang && page.locale });
  const hrefs = { google: login, apple: hubUrl("/auth/apple/start", { return_to: here }) };
  return (
    <Card t={t} title={t("login.title")} returnHost={url.hostname}>
      <div className="stack tight">
        {enabledProviders().map((provider) =>
          isUsable(provider) ? (
            <ProviderLink
              key={provider}
              provider={provider}
              label={providerLabel(page, provider)}
              href={hrefs[provider]}
            />
          ) : (
            <UnconfiguredProvider key={provider} page={page} provider={provider} />
          ),
        )}
      </div>
      <p className="centered">
        <a href={login}>{t("login.withPassword")}</a>
      </p>
    </Card>
  );
}
