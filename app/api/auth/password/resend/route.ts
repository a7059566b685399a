import { mailRequestBody } from "@/lib/api/sign-in-bodies";
import { accepted, appRoute } from "@/lib/routes/json-route";
import { resendSignUpLink } from "@/lib/sign-in/password-sign-up";

export const POST = appRoute(mailRequestBody, async ({ body, app }) => {
  await resendSignUpLink(body.email, app);
  return accepted();
});
