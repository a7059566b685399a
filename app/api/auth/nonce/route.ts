import { beginConnecting } from "@/lib/account/connecting";
import { nonceBody } from "@/lib/api/sign-in-bodies";
import { jsonRoute } from "@/lib/routes/json-route";
import { beginAttempt } from "@/lib/sign-in/attempt";
import { issueNonce } from "@/lib/sign-in/google-button";

export const POST = jsonRoute(nonceBody, async ({ body, browser }) => {
  const attempt = await (body.connect ? beginConnecting(browser) : beginAttempt(body, browser));
  return Response.json({ nonce: await issueNonce(attempt, browser) });
});
