import { mailRequestBody } from "@/lib/flows/api/sign-in-bodies";
import { accepted, appRoute } from "@/lib/flows/routes/json-route";
import { resendSignUpLink } from "@/lib/flows/sign-in/password-sign-up";

export const POST = appRoute(mailRequestBody, async ({ body, app }) => {
  await resendSignUpLink(body.email, app);
  return accepted();
});
