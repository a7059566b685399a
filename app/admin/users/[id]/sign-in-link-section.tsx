import type { ReactNode } from "react";
import type { AdminPage } from "@/app/admin/admin-page";
import { PageSection } from "@/app/page-section";
import { ButtonForm } from "@/components/form";
import { Notice } from "@/components/notice";
import { SIGN_IN_LINK_HOURS } from "@/lib/flows/admin/sign-in-link";

export function SignInLinkSection({ page, userId }: { page: AdminPage; userId: string }): ReactNode {
  const { t } = page;
  const view = page.form("admin/sign-in-link");
  const url = view.values?.id === userId ? view.values.url : undefined;
  return (
    <PageSection
      page={page}
      id="sign-in-link"
      title={t("admin.signInLink.title")}
      description={t("admin.signInLink.about", { hours: SIGN_IN_LINK_HOURS })}
    >
      {url && (
        <>
          <Notice notice={{ tone: "success", text: t("admin.signInLink.made") }} />
          <code className="copyable">{url}</code>
        </>
      )}
      <ButtonForm view={view} carry={{ id: userId }}>
        {t("admin.signInLink.make")}
      </ButtonForm>
    </PageSection>
  );
}
