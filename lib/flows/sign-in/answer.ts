import type { Browser } from "@/lib/platform/http/client";
import { FoyerError } from "@/lib/platform/http/errors";
import { hubUrl, redirectTo, type ReturnTo } from "@/lib/domain/network/return-to";
import { setSessionCookies } from "@/lib/domain/sessions/cookies";
import type { AtGate, SignIn } from "./finish";

function gatePage({ gate, handle, returnTo }: AtGate): ReturnTo {
  switch (gate) {
    case "address":
      return hubUrl("/signup/address", { attempt: handle, return_to: returnTo });
    case "terms":
      return hubUrl("/signup", { error: "terms_required", attempt: handle, return_to: returnTo });
    case "link":
      return hubUrl("/login", { link: handle, return_to: returnTo });
    case "totp":
      return hubUrl("/login/two-factor", { attempt: handle, return_to: returnTo });
  }
}

/** Gives the browser its cookies, if it has earned them, and says where it goes next. */
async function nextStop(signIn: SignIn, browser: Browser): Promise<ReturnTo> {
  if (signIn.gate) return gatePage(signIn);
  if (signIn.session.kind === "browser") await setSessionCookies(browser, signIn.session.tokens);
  return signIn.landing;
}

export async function redirectAfter(signIn: SignIn, browser: Browser): Promise<Response> {
  return redirectTo(await nextStop(signIn, browser));
}

export async function answerBrowser(signIn: SignIn, browser: Browser): Promise<Response> {
  return Response.json({
    redirect_url: await nextStop(signIn, browser),
    user: signIn.gate ? undefined : signIn.user,
  });
}

const GATE_ERRORS = {
  address: "EMAIL_UNVERIFIED",
  terms: "TERMS_REQUIRED",
  link: "ACCOUNT_PROOF_REQUIRED",
  totp: "TOTP_REQUIRED",
} as const;

export function answerApp(signIn: SignIn): Response {
  if (signIn.gate) throw new FoyerError(GATE_ERRORS[signIn.gate], { challenge: signIn.handle });
  return Response.json({ user: signIn.user, tokens: signIn.session.tokens });
}
