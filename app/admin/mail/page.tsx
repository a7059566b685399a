import type { ReactNode } from "react";
import { AdminFrame, adminPage } from "@/app/admin/admin-page";
import { titled } from "@/app/current-page";
import { ButtonForm } from "@/components/form";
import { Row } from "@/components/section";
import { listFailedMail } from "@/lib/flows/admin/failed-mail";

export const generateMetadata = titled((t) => t("admin.tabs.mail"));

export default async function FailedMailPage(): Promise<ReactNode> {
  const page = await adminPage("network-admins");
  const { t, when } = page;
  const mails = await listFailedMail();
  return (
    <AdminFrame page={page} tab="mail" subtitle={t("admin.mail.about")}>
      {mails.length === 0 ? (
        <p className="card hint">{t("admin.mail.none")}</p>
      ) : (
        <div className="card stack">
          <ButtonForm view={page.form("admin/retry-mail")} tone="primary">
            {t("admin.mail.retryAll")}
          </ButtonForm>
          <ul className="rows">
            {mails.map(({ id, recipient, template, createdAt, tries, lastError, nextTryAt }) => (
              <Row
                key={id}
                id={`mail-${id}`}
                title={`${recipient} · ${template}`}
                detail={[
                  when(createdAt),
                  lastError,
                  t(nextTryAt ? "admin.mail.trying" : "admin.mail.givenUp", { tries }),
                ].join(" · ")}
              >
                <div className="actions">
                  {(["retry", "discard"] as const).map((action) => (
                    <ButtonForm
                      key={action}
                      view={page.form(`admin/${action}-mail`)}
                      carry={{ id }}
                      describedBy={`mail-${id}`}
                    >
                      {t(`admin.mail.${action}`)}
                    </ButtonForm>
                  ))}
                </div>
              </Row>
            ))}
          </ul>
        </div>
      )}
    </AdminFrame>
  );
}
