export const LABELS = {
  en: {
    google: "Continue with Google",
    apple: "Continue with Apple",
    signOut: "Sign out",
    unavailable: "Sign-in is unavailable right now. Please try again shortly.",
  },
  de: {
    google: "Weiter mit Google",
    apple: "Weiter mit Apple",
    signOut: "Abmelden",
    unavailable: "Die Anmeldung ist gerade nicht verfügbar. Bitte gleich noch einmal versuchen.",
  },
} as const;

export type Language = keyof typeof LABELS;

/** Takes any language tag, such as `de-AT`, and falls back to English. */
export function pickLanguage(tag: string | null | undefined): Language {
  return /^de(?:$|[-_])/i.test(tag ?? "") ? "de" : "en";
}
