import { mailRequestBody } from "@/lib/flows/api/sign-in-bodies";
import { accepted, appRoute } from "@/lib/flows/routes/json-route";
import { beginAttempt } from "@/lib/flows/sign-in/attempt";
import { requestPasswordReset } from "@/lib/flows/sign-in/password-reset";
import { signInStep } from "@/lib/flows/routes/route";

export const POST = signInStep(
  appRoute(mailRequestBody, async ({ body, app }) => {
    await requestPasswordReset(body.email, await beginAttempt(body, app), app);
    return accepted();
  }),
);
