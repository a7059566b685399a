export const LABELS = {
  en: {
    signOut: "Sign out",
    unavailable: "Sign-in is unavailable right now. Please try again shortly.",
  },
  de: {
    signOut: "Abmelden",
    unavailable: "Die Anmeldung ist gerade nicht verfügbar. Bitte gleich noch einmal versuchen.",
  },
} as const;

export type Language = keyof typeof LABELS;

/** Takes any language tag, such as `de-AT`, and falls back to English. */
export function pickLanguage(tag: string | null | undefined): Language {
  return /^de(?:$|[-_])/i.test(tag ?? "") ? "de" : "en";
}
