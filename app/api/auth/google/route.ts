import { finishConnecting } from "@/lib/flows/account/connecting";
import { googleCredentialBody } from "@/lib/flows/api/sign-in-bodies";
import { jsonRoute } from "@/lib/flows/routes/json-route";
import { answerBrowser } from "@/lib/flows/sign-in/answer";
import { finishSignIn } from "@/lib/flows/sign-in/finish";
import { proveGoogleCredential } from "@/lib/flows/google/button";
import { signInStep } from "@/lib/flows/routes/route";

export const POST = signInStep(
  jsonRoute(googleCredentialBody, async ({ body, browser }) => {
    const { attempt, proof } = await proveGoogleCredential(body.credential, body, browser);
    const accountPage = await finishConnecting(attempt, proof, browser);
    if (accountPage) return Response.json({ redirect_url: accountPage });
    return answerBrowser(await finishSignIn(attempt, proof, browser), browser);
  }),
);
