import { beginConnecting } from "@/lib/flows/account/connecting";
import { nonceBody } from "@/lib/flows/api/sign-in-bodies";
import { jsonRoute } from "@/lib/flows/routes/json-route";
import { beginAttempt } from "@/lib/flows/sign-in/attempt";
import { issueNonce } from "@/lib/flows/sign-in/google-button";

export const POST = jsonRoute(nonceBody, async ({ body, browser }) => {
  const attempt = await (body.connect ? beginConnecting(browser) : beginAttempt(body, browser));
  return Response.json({ nonce: await issueNonce(attempt, browser) });
});
