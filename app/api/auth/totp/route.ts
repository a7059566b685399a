import { totpBody } from "@/lib/api/sign-in-bodies";
import { appRoute } from "@/lib/routes/json-route";
import { answerApp } from "@/lib/sign-in/answer";
import { passSecondFactorGate } from "@/lib/sign-in/gates";

export const POST = appRoute(totpBody, async ({ body, app }) =>
  answerApp(await passSecondFactorGate(body.challenge, body.code, app)),
);
