"use client";

import type { ReactNode } from "react";
import { startHref, useChoices, type Choices } from "./choices";
import { ProviderLink } from "./provider-link";

export function AppleButton({
  label,
  choices,
  formId,
}: {
  label: string;
  choices: Choices;
  formId?: string;
}): ReactNode {
  return (
    <ProviderLink provider="apple" label={label} href={startHref("apple", useChoices(choices, formId))} />
  );
}
