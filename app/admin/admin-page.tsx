import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { currentPage, signedIn, type Page } from "@/app/current-page";
import { Notice } from "@/components/notice";
import type { Authority } from "@/lib/domain/access/authority";
import { Admin } from "@/lib/flows/admin/admin";
import { isFoyerError } from "@/lib/platform/http/errors";
import { formatMoment } from "@/lib/platform/i18n/format";

export interface AdminPage extends Page {
  admin: Admin;
  /** A time as the console shows it, or a dash. */
  when: (moment: Date | string | null) => string;
}

/** Each page asks for itself: a layout does not guard the pages below it. For others, the console does not exist. */
export async function adminPage(audience: "network-admins" | "any-admin"): Promise<AdminPage> {
  const page = await currentPage();
  const admin = new Admin(await signedIn(page), page.browser);
  if (!admin.isNetworkAdmin && (audience === "network-admins" || admin.managedSites().length === 0))
    notFound();
  return { ...page, admin, when: (moment) => (moment ? formatMoment(new Date(moment), page.locale) : "–") };
}

export async function sitePage(slug: string, capability?: string): Promise<AdminPage & { by: Authority }> {
  const page = await adminPage("any-admin");
  const by = page.admin.findSite(slug);
  if (!by || (capability && !by.capabilities.includes(capability))) notFound();
  return { ...page, by };
}

const TABS = [
  ["overview", "/admin"],
  ["users", "/admin/users"],
  ["invitations", "/admin/invitations"],
  ["sites", "/admin/sites"],
  ["conflicts", "/admin/conflicts"],
  ["mail", "/admin/mail"],
  ["audit", "/admin/audit"],
] as const;

type Tab = (typeof TABS)[number][0];

interface AdminFrameProps {
  page: AdminPage;
  tab: Tab;
  /** The tab's own name, if absent. */
  title?: string;
  subtitle?: ReactNode;
  children: ReactNode;
}

export function AdminFrame({ page, tab, title, subtitle, children }: AdminFrameProps): ReactNode {
  const { t, admin, query } = page;
  const isOpen = (name: Tab): boolean =>
    admin.isNetworkAdmin || name === "sites" || (name === "audit" && admin.auditedSiteIds()?.length !== 0);
  return (
    <main className="wide console stack">
      <link rel="stylesheet" href="/admin.css" precedence="default" />
      <nav className="tabs" aria-label={t("admin.title")}>
        {TABS.filter(([name]) => isOpen(name)).map(([name, href]) => (
          <a key={name} href={href} aria-current={name === tab ? "page" : undefined}>
            {t(`admin.tabs.${name}`)}
          </a>
        ))}
        <a href="/account">{t("account.title")}</a>
      </nav>
      <div className="heading">
        <h1>{title ?? t(`admin.tabs.${tab}`)}</h1>
        {subtitle && <p className="hint">{subtitle}</p>}
      </div>
      {!query.section && <Notice notice={page.notice} />}
      {children}
    </main>
  );
}

/** The same page with the same filters, from a cursor on. */
export function Pager({ page, next }: { page: Page; next: string | null | undefined }): ReactNode {
  const { t, url, query } = page;
  const from = (after: string | undefined): string => {
    const kept = [...url.searchParams].filter(([name]) => !["after", "done", "error"].includes(name));
    return `?${new URLSearchParams(after ? [...kept, ["after", after]] : kept).toString()}`;
  };
  if (!next && !query.after) return null;
  return (
    <p className="actions">
      {query.after && (
        <a className="button" href={from(undefined)}>
          {t("admin.firstPage")}
        </a>
      )}
      {next && (
        <a className="button" href={from(next)} rel="next">
          {t("admin.nextPage")}
        </a>
      )}
    </p>
  );
}

/** A query that was edited by hand, such as a made-up cursor, leads to "not found" and not to a crash. */
export function orNotFound<Result>(result: Promise<Result>): Promise<Result> {
  return result.catch((error: unknown) => {
    if (isFoyerError(error) && error.status < 500) notFound();
    throw error;
  });
}

export interface SiteProps {
  page: Awaited<ReturnType<typeof sitePage>>;
}
