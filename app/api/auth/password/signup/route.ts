import { passwordSignUpBody } from "@/lib/api/sign-in-bodies";
import { accepted, appRoute } from "@/lib/routes/json-route";
import { beginAttempt } from "@/lib/sign-in/attempt";
import { signUpWithPassword } from "@/lib/sign-in/password-sign-up";

export const POST = appRoute(passwordSignUpBody, async ({ body, app }) => {
  await signUpWithPassword(body, await beginAttempt(body, app), app);
  return accepted();
});
