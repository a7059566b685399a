import { mailRequestBody } from "@/lib/api/sign-in-bodies";
import { accepted, appRoute } from "@/lib/routes/json-route";
import { beginAttempt } from "@/lib/sign-in/attempt";
import { requestPasswordReset } from "@/lib/sign-in/password-reset";

export const POST = appRoute(mailRequestBody, async ({ body, app }) => {
  await requestPasswordReset(body.email, await beginAttempt(body, app), app);
  return accepted();
});
