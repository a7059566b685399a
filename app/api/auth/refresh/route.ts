import { refreshBody } from "@/lib/api/sign-in-bodies";
import { appRoute } from "@/lib/routes/json-route";
import { refreshTokens } from "@/lib/sessions/refresh";

export const POST = appRoute(refreshBody, async ({ body, app }) =>
  Response.json({ tokens: await refreshTokens(body.refreshToken, app) }),
);
