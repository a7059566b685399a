const english = {
  language: "en",
  signin_with: "Sign in with Google",
  signup_with: "Sign up with Google",
  continue_with: "Continue with Google",
  signin: "Sign in",
  buttonTitle: "Sign in with Google Button",
  promptTitle: "Sign in with Google Dialog",
  promptHeading: "Google simulator: test persona",
  continueAs: "Continue as",
  close: "Close",
};

export type Texts = typeof english;

const german: Texts = {
  language: "de",
  signin_with: "Über Google anmelden",
  signup_with: "Mit Google registrieren",
  continue_with: "Weiter mit Google",
  signin: "Anmelden",
  buttonTitle: "Schaltfläche „Über Google anmelden“",
  promptTitle: "Dialogfeld „Über Google anmelden“",
  promptHeading: "Google-Simulator: Testperson",
  continueAs: "Weiter als",
  close: "Schließen",
};

export function textsFor(locale: string | undefined): Texts {
  return /^de([-_]|$)/i.test(locale ?? "") ? german : english;
}
