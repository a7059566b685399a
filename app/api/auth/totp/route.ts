import { totpBody } from "@/lib/flows/api/sign-in-bodies";
import { appRoute } from "@/lib/flows/routes/json-route";
import { answerApp } from "@/lib/flows/sign-in/answer";
import { passSecondFactorGate } from "@/lib/flows/sign-in/gates";
import { signInStep } from "@/lib/flows/routes/route";

export const POST = signInStep(
  appRoute(totpBody, async ({ body, app }) =>
    answerApp(await passSecondFactorGate(body.challenge, body.code, app)),
  ),
);
