import { passwordSignUpBody } from "@/lib/flows/api/sign-in-bodies";
import { accepted, appRoute } from "@/lib/flows/routes/json-route";
import { beginAttempt } from "@/lib/flows/sign-in/attempt";
import { signUpWithPassword } from "@/lib/flows/sign-in/password-sign-up";
import { signInStep } from "@/lib/flows/routes/route";

export const POST = signInStep(
  appRoute(passwordSignUpBody, async ({ body, app }) => {
    await signUpWithPassword(body, await beginAttempt(body, app), app);
    return accepted();
  }),
);
