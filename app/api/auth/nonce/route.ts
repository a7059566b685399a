import { beginConnecting } from "@/lib/flows/account/connecting";
import { nonceBody } from "@/lib/flows/api/sign-in-bodies";
import { jsonRoute } from "@/lib/flows/routes/json-route";
import { beginAttempt } from "@/lib/flows/sign-in/attempt";
import { issueNonce } from "@/lib/flows/google/button";
import { signInStep } from "@/lib/flows/routes/route";

export const POST = signInStep(
  jsonRoute(nonceBody, async ({ body, browser }) => {
    const attempt = await (body.connect ? beginConnecting(browser) : beginAttempt(body, browser));
    return Response.json({ nonce: await issueNonce(attempt, browser) });
  }),
);
