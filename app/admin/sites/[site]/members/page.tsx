import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { AdminFrame, Pager, sitePage } from "@/app/admin/admin-page";
import { AddMemberSection, MemberList } from "@/app/admin/sites/[site]/member-list";
import { titled } from "@/app/current-page";
import { VERBATIM } from "@/components/credential-fields";
import { Field } from "@/components/form";
import type { Authority } from "@/lib/domain/access/authority";
import { getMember, listMembers, pageQuery, type Member } from "@/lib/domain/access/members";
import { siteView } from "@/lib/flows/admin/sites";
import { isFoyerError } from "@/lib/platform/http/errors";

export const generateMetadata = titled((t) => t("admin.members.title"));

async function findOne(by: Authority, name: string): Promise<{ members: Member[]; next: null }> {
  try {
    return { members: [await getMember(by, name)], next: null };
  } catch (error) {
    if (isFoyerError(error) && error.code === "MEMBER_NOT_FOUND") return { members: [], next: null };
    throw error;
  }
}

export default async function MembersPage({
  params,
}: {
  params: Promise<{ site: string }>;
}): Promise<ReactNode> {
  const page = await sitePage((await params).site, "manage_members");
  const { t, by, query } = page;
  const { slug, name } = siteView(by.site);
  const { members, next } = await (query.q?.trim()
    ? findOne(by, query.q)
    : listMembers(by, pageQuery.safeParse(query).data ?? notFound()));
  return (
    <AdminFrame
      page={page}
      tab="sites"
      title={t("admin.members.title")}
      subtitle={<a href={`/admin/sites/${slug}`}>{name}</a>}
    >
      <div className="card stack">
        <form className="inline-form" role="search">
          <Field
            view={page.form("search")}
            name="q"
            type="search"
            label={t("admin.members.search")}
            defaultValue={query.q}
            {...VERBATIM}
          />
          <button>{t("admin.search")}</button>
        </form>
        <MemberList page={page} members={members} />
        <Pager page={page} next={next} />
      </div>
      <AddMemberSection page={page} />
    </AdminFrame>
  );
}
