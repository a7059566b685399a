import type { ReactNode } from "react";
import type { Translator } from "@/lib/platform/i18n/translate";
import { Checkbox, Select } from "./form";
import type { FormView } from "./form-view";

interface SignUpChoicesProps {
  t: Translator;
  view: FormView;
  /** The controls stand above the provider buttons, outside the form that they belong to. */
  formId: string;
  termsUrl?: string;
  privacyUrl?: string;
  roles: string[];
  role?: string;
}

export function SignUpChoices({
  t,
  view,
  formId,
  termsUrl,
  privacyUrl,
  roles,
  role,
}: SignUpChoicesProps): ReactNode {
  const linkTo = (href?: string) => (text: ReactNode) => (
    <a href={href} target="_blank" rel="noreferrer">
      {text}
    </a>
  );
  const documents = termsUrl && privacyUrl ? "both" : termsUrl ? "terms" : "privacy";
  return (
    <>
      {roles.length > 0 && (
        <Select
          view={view}
          form={formId}
          name="role"
          label={t("signup.role")}
          defaultValue={role}
          options={[
            ["", t("signup.noRole")],
            ...roles.map((name): [string, string] => [name, capitalize(name)]),
          ]}
        />
      )}
      {(termsUrl ?? privacyUrl) && (
        <Checkbox
          view={view}
          form={formId}
          name="terms"
          label={t.rich(`signup.consent.${documents}`, {
            terms: linkTo(termsUrl),
            privacy: linkTo(privacyUrl),
          })}
        />
      )}
    </>
  );
}

function capitalize(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}
