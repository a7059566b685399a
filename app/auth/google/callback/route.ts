import { callbackRoute } from "@/lib/flows/routes/provider-routes";
import { checkGoogleCsrfToken, proveGoogleCredential } from "@/lib/flows/google/button";
import { google } from "@/lib/domain/providers/google/provider";
import { config } from "@/lib/platform/config/config";
import { returnFromProvider } from "@/lib/flows/sign-in/provider-redirect";

export const GET = callbackRoute(({ fields, browser }, onAttempt) =>
  returnFromProvider(google(config()), fields, browser, onAttempt),
);

/** The button's redirect mode, which Google requires on iOS. */
export const POST = callbackRoute(({ fields, browser }, onAttempt) =>
  proveGoogleCredential(fields.credential ?? "", {}, browser, (attempt) => {
    onAttempt(attempt);
    checkGoogleCsrfToken(fields.g_csrf_token, browser);
  }),
);
