import type { ReactNode } from "react";
import type { AdminPage } from "@/app/admin/admin-page";
import { Facts } from "@/components/admin/table";
import { ButtonForm } from "@/components/form";
import { Section } from "@/components/section";
import type { Contest } from "@/lib/flows/admin/ownership";
import { providerName } from "@/lib/domain/providers/registry";

export function ContestCard({ page, contest }: { page: AdminPage; contest: Contest }): ReactNode {
  const { t, when } = page;
  const { user, subject, name, createdAt } = contest;
  const provider = providerName(contest.provider);
  return (
    <Section
      id={`contest-${user.id}`}
      title={t("admin.contests.title", { email: user.email })}
      description={t("admin.contests.about", { provider })}
    >
      <Facts
        facts={[
          [
            t("admin.conflicts.holder"),
            <>
              <a href={`/admin/users/${user.id}`}>{user.name ?? user.email}</a>
              <p className="hint">{`${t("admin.columns.lastSignIn")}: ${when(user.lastSignInAt)}`}</p>
            </>,
          ],
          [
            t("admin.contests.newcomer"),
            <>
              {name ?? "–"}
              <p className="hint">{`${provider} ${subject} · ${when(createdAt)}`}</p>
            </>,
          ],
        ]}
      />
      <details>
        <summary>{t("admin.contests.someoneElse")}</summary>
        <div className="stack">
          <p>{t("admin.contests.freeAbout")}</p>
          <ButtonForm view={page.form("admin/free-address")} carry={{ id: user.id }}>
            {t("admin.contests.free")}
          </ButtonForm>
        </div>
      </details>
      <details>
        <summary>{t("admin.contests.samePerson")}</summary>
        <div className="stack">
          <p>{t("admin.contests.linkAbout")}</p>
          <ButtonForm view={page.form("admin/link-newcomer")} carry={{ id: user.id, subject }} tone="danger">
            {t("admin.contests.link")}
          </ButtonForm>
        </div>
      </details>
    </Section>
  );
}
