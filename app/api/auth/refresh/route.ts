import { refreshBody } from "@/lib/flows/api/sign-in-bodies";
import { appRoute } from "@/lib/flows/routes/json-route";
import { refreshTokens } from "@/lib/domain/sessions/refresh";
import { signInStep } from "@/lib/flows/routes/route";

export const POST = signInStep(
  appRoute(refreshBody, async ({ body, app }) =>
    Response.json({ tokens: await refreshTokens(body.refreshToken, app) }),
  ),
);
