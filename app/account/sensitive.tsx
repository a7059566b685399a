import type { ReactNode } from "react";
import type { Page } from "@/app/current-page";
import type { AccountOverview } from "@/lib/flows/account/overview";
import { hubUrl } from "@/lib/domain/network/return-to";

export interface AccountProps {
  page: Page;
  account: AccountOverview;
  sessionId: string;
  isRecent: boolean;
}

/** Asks for a fresh sign-in before showing a form, so that nothing is typed in vain. */
export function Sensitive({
  page,
  isRecent,
  section,
  children,
}: AccountProps & { section: string; children: ReactNode }): ReactNode {
  if (isRecent) return children;
  return (
    <p>
      <a
        className="button"
        href={hubUrl("/login", { reauth: "1", return_to: `/account#${section}` })}
        aria-describedby={`${section}-title`}
      >
        {page.t("account.confirmFirst")}
      </a>
    </p>
  );
}
