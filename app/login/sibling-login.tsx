import type { ReactNode } from "react";
import { go, type Page } from "@/app/current-page";
import { hasOwnButton } from "@/app/own-buttons";
import { UnconfiguredProvider } from "@/app/provider-buttons";
import { faceOf } from "@/app/provider-face";
import { Card } from "@/components/card";
import { ButtonForm } from "@/components/form";
import { ProviderLink } from "@/components/providers/provider-link";
import { isUsable, type Provider } from "@/lib/domain/providers/provider";
import { shownProviders } from "@/lib/domain/providers/registry";
import { siteStep } from "@/lib/domain/network/handoff";
import { kindOfHost } from "@/lib/domain/network/hosts";
import { hubUrl, parseReturnTo, siteUrl } from "@/lib/domain/network/return-to";
import { checkSiteSession } from "@/lib/flows/routes/proxied-site";
import { browserCredentials, checkSession } from "@/lib/domain/sessions/check";

/** A provider's own button would fail silently on this host, so the page only links to the hub. */
export async function SiblingLogin({ page }: { page: Page }): Promise<ReactNode> {
  const { t, url, browser, returnTo } = page;
  const here = parseReturnTo(url.href) ?? returnTo;
  // The network cookie never reaches a mapped host, so the way in and out there is the handoff's routes.
  const mappedOrigin = kindOfHost(url.hostname) === "mapped" ? parseReturnTo(url.origin) : undefined;
  const session = await (mappedOrigin
    ? checkSiteSession(browser, url.hostname)
    : checkSession(browserCredentials(browser), "own-site"));
  if (session && returnTo) go(hubUrl("/auth/continue", { return_to: returnTo }));
  if (session) {
    const action = mappedOrigin
      ? siteUrl(mappedOrigin, "/auth/foyer/logout", { return_to: here })
      : hubUrl("/logout");
    return (
      <Card t={t} title={t("home.signedIn")}>
        <p>{t("logout.signedInAs", { email: session.user.email })}</p>
        <ButtonForm view={{ action, errors: {} }} carry={{ return_to: here }}>
          {t("logout.title")}
        </ButtonForm>
      </Card>
    );
  }

  const query = { return_to: here, lang: page.query.lang && page.locale };
  const login = mappedOrigin ? siteStep(mappedOrigin, "start", query) : hubUrl("/login", query);
  function startOf(provider: Provider): string {
    if (hasOwnButton(provider)) return login;
    return mappedOrigin
      ? siteStep(mappedOrigin, "start", { return_to: here, provider: provider.id })
      : hubUrl(`/auth/${provider.id}/start`, { return_to: here });
  }
  return (
    <Card t={t} title={t("login.title")} returnHost={url.hostname}>
      <div className="stack tight">
        {shownProviders().map((provider) =>
          isUsable(provider) ? (
            <ProviderLink key={provider.id} face={faceOf(page, provider)} href={startOf(provider)} />
          ) : (
            <UnconfiguredProvider key={provider.id} page={page} provider={provider} />
          ),
        )}
      </div>
      <p className="centered">
        <a href={login}>{t("login.withPassword")}</a>
      </p>
    </Card>
  );
}
