import type { z } from "zod";
import { spendInBatches } from "@/lib/platform/http/batched-limits";
import type { App } from "@/lib/platform/http/client";
import { addressLimit } from "@/lib/platform/http/limits";
import type { Proof } from "@/lib/domain/methods/proof";
import { answerApp } from "@/lib/flows/sign-in/answer";
import { beginAttempt, type Attempt, type Choices } from "@/lib/flows/sign-in/attempt";
import { finishSignIn } from "@/lib/flows/sign-in/finish";
import { appRoute } from "./json-route";
import { signInStep, type RouteHandler } from "./route";

export function appSignInRoute<Body extends Choices>(
  goal: Attempt["goal"],
  schema: z.ZodType<Body>,
  prove: (body: Body, app: App) => Promise<Proof>,
): RouteHandler {
  return signInStep(
    appRoute(schema, async ({ body, app }) => {
      await spendInBatches(addressLimit("appSignIns", app.address));
      const attempt = await beginAttempt(body, app, goal);
      return answerApp(await finishSignIn(attempt, await prove(body, app), app));
    }),
  );
}
