import { mailRequestBody } from "@/lib/flows/api/sign-in-bodies";
import { accepted, appRoute } from "@/lib/flows/routes/json-route";
import { resendSignUpLink } from "@/lib/flows/sign-in/password-sign-up";
import { signInStep } from "@/lib/flows/routes/route";

export const POST = signInStep(
  appRoute(mailRequestBody, async ({ body, app }) => {
    await resendSignUpLink(body.email, app);
    return accepted();
  }),
);
