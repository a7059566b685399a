import type { ReactNode } from "react";
import type { FormView } from "@/components/form-view";
import { SignUpChoices } from "@/components/sign-up-choices";
import { config } from "@/lib/platform/config/config";
import { isConsentNeeded } from "@/lib/domain/users/sign-up";
import type { Page } from "./current-page";

interface OwnChoicesProps {
  page: Page;
  view: FormView;
  formId: string;
  role?: string;
  /** Says when they apply. */
  hint?: string;
}

/** The consent and the role that this network asks of everyone who gets an account. */
export function OwnChoices({ page, hint, ...props }: OwnChoicesProps): ReactNode {
  const { FOYER_TERMS_URL: termsUrl, FOYER_PRIVACY_URL: privacyUrl, FOYER_SIGNUP_ROLES: roles } = config();
  return (
    <>
      {hint && (isConsentNeeded() || roles.length > 0) && <p className="hint">{hint}</p>}
      <SignUpChoices t={page.t} {...props} {...{ termsUrl, privacyUrl, roles }} />
    </>
  );
}
