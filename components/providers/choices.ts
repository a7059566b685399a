import { useEffect, useState } from "react";

export type Choices = Record<string, string | boolean | undefined>;

/** The page's fixed choices, with the terms and role as they stand in the sign-up form now. */
export function useChoices(fixed: Choices, formId: string | undefined): Choices {
  const [chosen, setChosen] = useState<Choices>({});
  useEffect(() => {
    const form = formId ? document.forms.namedItem(formId) : null;
    if (!form) return;
    const read = (): void => {
      const fields = new FormData(form);
      const role = fields.get("role");
      setChosen({
        terms: fields.has("terms") || undefined,
        role: (typeof role === "string" && role) || undefined,
      });
    };
    read();
    document.addEventListener("change", read);
    return () => document.removeEventListener("change", read);
  }, [formId]);
  return { ...fixed, ...chosen };
}

export function startHref(provider: string, choices: Choices): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(choices))
    if (value) query.set(name, value === true ? "1" : value);
  return `/auth/${provider}/start${query.size > 0 ? "?" : ""}${query.toString()}`;
}
