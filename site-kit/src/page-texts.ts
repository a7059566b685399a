import { LABELS, pickLanguage, type Language } from "./labels.js";
import type { RequestHeaders } from "./request.js";

const en = {
  cannotSignIn: "You could not be signed in",
  cannotSignOut: "You are not signed out",
  cannotOpen: "This page cannot be opened",
  signOut: LABELS.en.signOut,
  switchAccount: "Use another account",
  signedInAs: "You are signed in as {email}.",
  signingOut: "Signing out",
  goOn: "Continue",
  tryAgain: "Try again",
  back: "Back to the site",
  signOutExplained: "This signs you out of every site in the network.",
  unavailable: LABELS.en.unavailable,
  stillSignedIn: "The sign-in service is not answering, so your session goes on. Please try again shortly.",
  cookiesBlocked:
    "A cookie that signing in needs did not come back. Allow cookies for this site, and try again in this browser.",
  wrongKey: "The sign-in service does not accept this site’s key. If you run the site, check FOYER_SITE_KEY.",
  staleHandoff: "This sign-in has expired, has been used, or was meant for another site.",
  foreignOrigin: "The request did not come from this site. Press the button to sign out.",
  forbidden: "This account’s role here does not allow this.",
};

export type TextName = keyof typeof en;

export const PAGE_TEXTS: Record<Language, Record<TextName, string>> = {
  en,
  de: {
    cannotSignIn: "Die Anmeldung hat nicht geklappt",
    cannotSignOut: "Du bist nicht abgemeldet",
    cannotOpen: "Diese Seite lässt sich nicht öffnen",
    signOut: LABELS.de.signOut,
    switchAccount: "Anderes Konto verwenden",
    signedInAs: "Du bist als {email} angemeldet.",
    signingOut: "Du wirst abgemeldet",
    goOn: "Weiter",
    tryAgain: "Erneut versuchen",
    back: "Zurück zur Website",
    signOutExplained: "Damit meldest du dich von allen Websites des Netzwerks ab.",
    unavailable: LABELS.de.unavailable,
    stillSignedIn:
      "Der Anmeldedienst antwortet nicht, daher läuft deine Sitzung weiter. Bitte gleich noch einmal versuchen.",
    cookiesBlocked:
      "Ein Cookie, das die Anmeldung braucht, kam nicht zurück. Erlaube Cookies für diese Website und versuche es in diesem Browser erneut.",
    wrongKey:
      "Der Anmeldedienst nimmt den Schlüssel dieser Website nicht an. Betreibst du sie, prüfe FOYER_SITE_KEY.",
    staleHandoff: "Diese Anmeldung ist abgelaufen, wurde schon verwendet oder galt einer anderen Website.",
    foreignOrigin: "Die Anfrage kam nicht von dieser Website. Drücke die Schaltfläche, um dich abzumelden.",
    forbidden: "Die Rolle dieses Kontos erlaubt das hier nicht.",
  },
};

/** Browsers list languages best first. */
export function preferredLanguage(headers: RequestHeaders): Language {
  return pickLanguage(/(?:^|,)\s*(de|en)\b/i.exec(headers.get("accept-language") ?? "")?.[1]);
}
