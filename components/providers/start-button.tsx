"use client";

import type { ReactNode } from "react";
import { startHref, useChoices, type Choices } from "./choices";
import { ProviderLink, type Face } from "./provider-link";

/** A link to a provider's start route, which takes the sign-up form's choices along. */
export function StartButton({
  face,
  choices,
  formId,
}: {
  face: Face;
  choices: Choices;
  formId?: string;
}): ReactNode {
  return <ProviderLink face={face} href={startHref(face.id, useChoices(choices, formId))} />;
}
