import type { ReactNode } from "react";
import type { SiteProps } from "@/app/admin/admin-page";
import { PageSection } from "@/app/page-section";
import { UnverifiedBadge } from "@/components/admin/user-badges";
import { VERBATIM } from "@/components/credential-fields";
import { ButtonForm, Field, Form, Select } from "@/components/form";
import { Row } from "@/components/section";
import type { Member } from "@/lib/domain/access/members";
import { JOINING_ROLE, listRoles } from "@/lib/domain/access/roles";

/** A site and a team list their members alike. With `team`, the forms are the team's. */
interface Props extends SiteProps {
  team?: string;
}

const formName = (verb: string, team: string | undefined): string =>
  `admin/${verb}-${team ? "team-" : ""}member`;

export function MemberList({
  page,
  team,
  members,
}: Props & { members: Pick<Member, "user" | "role">[] }): ReactNode {
  const { t, by, admin } = page;
  if (members.length === 0) return <p className="hint">{t("admin.none")}</p>;
  return (
    <ul className="rows">
      {members.map(({ user, role }) => {
        const [id, carry] = [`member-${user.id}`, { site: by.site.slug, team, user: user.id }];
        return (
          <Row
            key={id}
            id={id}
            title={
              <>
                {admin.isNetworkAdmin ? <a href={`/admin/users/${user.id}`}>{user.email}</a> : user.email}{" "}
                <UnverifiedBadge t={t} user={user} />
              </>
            }
            detail={user.name}
          >
            <div className="actions">
              <Form view={page.form(formName("change", team))} carry={carry} className="actions">
                <select
                  name="role"
                  defaultValue={role}
                  aria-label={t("admin.members.roleOf", { email: user.email })}
                >
                  {listRoles(by.site).map(({ name }) => (
                    <option key={name}>{name}</option>
                  ))}
                </select>
                <button aria-describedby={id}>{t("account.profile.save")}</button>
              </Form>
              <ButtonForm view={page.form(formName("remove", team))} carry={carry} describedBy={id}>
                {t("admin.remove")}
              </ButtonForm>
            </div>
          </Row>
        );
      })}
    </ul>
  );
}

export function AddMemberSection({ page, team }: Props): ReactNode {
  const { t, by } = page;
  const view = page.form(formName("set", team));
  const options = listRoles(by.site).map(({ name }): [string, string] => [name, name]);
  return (
    <PageSection
      page={page}
      id="add"
      title={t("admin.members.add")}
      description={t("admin.members.addAbout")}
    >
      <Form view={view} carry={{ site: by.site.slug, team }}>
        <div className="columns two">
          <Field
            view={view}
            name="user"
            label={t("fields.login")}
            autoComplete="off"
            required
            {...VERBATIM}
          />
          <Select
            view={view}
            name="role"
            label={t("signup.role")}
            defaultValue={JOINING_ROLE}
            options={options}
          />
        </div>
        <button className="primary">{t("admin.members.add")}</button>
      </Form>
    </PageSection>
  );
}
