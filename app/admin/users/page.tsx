import type { ReactNode } from "react";
import { AdminFrame, adminPage, orNotFound, Pager } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { UserBadges } from "@/components/admin/user-badges";
import { Table } from "@/components/admin/table";
import { VERBATIM } from "@/components/credential-fields";
import { Field } from "@/components/form";
import { NEWEST_SEARCHED_ANYWHERE, searchUsers } from "@/lib/flows/admin/user-search";

export const generateMetadata = titled((t) => t("admin.tabs.users"));

export default async function UsersPage(): Promise<ReactNode> {
  const page = await adminPage("network-admins");
  const { t, query, when } = page;
  const { users, next } = await orNotFound(searchUsers({ text: query.q, after: query.after }));
  return (
    <AdminFrame page={page} tab="users">
      <div className="card stack">
        <form className="stack tight" role="search">
          <div className="inline-form">
            <Field
              view={page.form("search")}
              name="q"
              type="search"
              label={t("admin.users.search")}
              defaultValue={query.q}
              {...VERBATIM}
            />
            <button className="primary">{t("admin.search")}</button>
          </div>
          <p className="hint">{t("admin.users.searchHint", { count: NEWEST_SEARCHED_ANYWHERE })}</p>
        </form>
        <Table
          label={t("admin.tabs.users")}
          columns={[
            t("fields.email"),
            t("fields.name"),
            t("admin.columns.status"),
            t("admin.columns.lastSignIn"),
          ]}
          empty={t("admin.users.none")}
          rows={users.map((user) => ({
            key: user.id,
            cells: [
              <a key="email" href={`/admin/users/${user.id}`}>
                {user.email}
              </a>,
              [user.name, user.username && `@${user.username}`].filter(Boolean).join(" · ") || "–",
              <UserBadges key="status" t={t} user={user} />,
              when(user.lastSignInAt),
            ],
          }))}
        />
        <Pager page={page} next={next} />
      </div>
    </AdminFrame>
  );
}
