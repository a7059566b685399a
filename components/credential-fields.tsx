import type { ReactNode } from "react";
import type { Translator } from "@/lib/platform/i18n/translate";
import { Field } from "./form";
import type { FormView } from "./form-view";

interface Props {
  t: Translator;
  view: FormView;
  label?: string;
}

/** Attributes for anything typed that is not prose. */
export const VERBATIM = { autoCapitalize: "none", autoCorrect: "off", spellCheck: false } as const;

export function EmailField({ t, view, label, defaultValue }: Props & { defaultValue?: string }): ReactNode {
  return (
    <Field
      view={view}
      name="email"
      label={label ?? t("fields.email")}
      // With type="email", the browser would refuse a pasted "Name <address>" or a full-width one.
      inputMode="email"
      autoComplete="email"
      defaultValue={defaultValue}
      required
      {...VERBATIM}
    />
  );
}

export function NewPasswordField({ t, view, label, minLength }: Props & { minLength: number }): ReactNode {
  return (
    <Field
      view={view}
      name="password"
      label={label ?? t("fields.password")}
      hint={t("fields.passwordHint", { minLength })}
      type="password"
      autoComplete="new-password"
      required
    />
  );
}

export function CodeField({ t, view, hint }: Props & { hint?: string }): ReactNode {
  return (
    <Field
      view={view}
      name="code"
      label={t("fields.code")}
      hint={hint}
      autoComplete="one-time-code"
      required
      {...VERBATIM}
    />
  );
}

/** Tells a password manager which account a new password belongs to. */
export function AccountHint({ email }: { email: string }): ReactNode {
  return <input type="text" autoComplete="username" value={email} readOnly hidden />;
}
