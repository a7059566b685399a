import type { ReactNode } from "react";
import { AdminFrame, adminPage, type AdminPage } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { Facts } from "@/components/admin/table";
import { VERBATIM } from "@/components/credential-fields";
import { ButtonForm, Form } from "@/components/form";
import { Section } from "@/components/section";
import { listConflicts, type Conflict } from "@/lib/flows/admin/conflicts";
import { listContests } from "@/lib/flows/admin/ownership";
import { providerName } from "@/lib/domain/providers/registry";
import { ContestCard } from "./contest-card";

export const generateMetadata = titled((t) => t("admin.tabs.conflicts"));

export default async function ConflictsPage(): Promise<ReactNode> {
  const page = await adminPage("network-admins");
  const [contests, conflicts] = [await listContests(), await listConflicts()];
  return (
    <AdminFrame page={page} tab="conflicts" subtitle={page.t("admin.conflicts.about")}>
      {contests.length + conflicts.length === 0 && (
        <p className="card hint">{page.t("admin.conflicts.none")}</p>
      )}
      {contests.map((contest) => (
        <ContestCard key={contest.userId} page={page} contest={contest} />
      ))}
      {conflicts.map((conflict, index) => (
        <ConflictCard key={conflict.identityId} page={page} conflict={conflict} number={index + 1} />
      ))}
    </AdminFrame>
  );
}

function ConflictCard({
  page,
  conflict,
  number,
}: {
  page: AdminPage;
  conflict: Conflict;
  number: number;
}): ReactNode {
  const { t, when } = page;
  const { identityId: id, email, createdAt, holder, identity } = conflict;
  const describe = (user: Conflict["holder"]): ReactNode => (
    <>
      <a href={`/admin/users/${user.id}`}>{user.email}</a>
      <p className="hint">{`${t("admin.columns.lastSignIn")}: ${when(user.lastSignInAt)}`}</p>
    </>
  );
  return (
    <Section id={`conflict-${id}`} title={`${number}. ${email}`} description={when(createdAt)}>
      <Facts
        facts={[
          [
            t("admin.conflicts.claimant", { provider: providerName(identity.provider) }),
            describe(identity.user),
          ],
          [t("admin.conflicts.holder"), describe(holder)],
        ]}
      />
      <ButtonForm view={page.form("admin/dismiss-conflict")} carry={{ id }}>
        {t("admin.conflicts.keep")}
      </ButtonForm>
      <details>
        <summary>{t("admin.conflicts.move")}</summary>
        <Form view={page.form("admin/move-address")} carry={{ id }}>
          <p>{t("admin.conflicts.moveAbout", { email, user: identity.user.email })}</p>
          <label className="field">
            {t("admin.user.deleteConfirm")}
            <input name="confirm" autoComplete="off" required {...VERBATIM} />
          </label>
          <button className="danger">{t("admin.conflicts.moveSubmit")}</button>
        </Form>
      </details>
    </Section>
  );
}
