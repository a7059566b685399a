import { refreshBody } from "@/lib/flows/api/sign-in-bodies";
import { appRoute } from "@/lib/flows/routes/json-route";
import { refreshTokens } from "@/lib/domain/sessions/refresh";

export const POST = appRoute(refreshBody, async ({ body, app }) =>
  Response.json({ tokens: await refreshTokens(body.refreshToken, app) }),
);
