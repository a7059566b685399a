import type { z } from "zod";
import { spendInBatches } from "@/lib/http/batched-limits";
import type { App } from "@/lib/http/client";
import { addressLimit } from "@/lib/http/limits";
import type { Proof } from "@/lib/methods/proof";
import { answerApp } from "@/lib/sign-in/answer";
import { beginAttempt, type Attempt, type Choices } from "@/lib/sign-in/attempt";
import { finishSignIn } from "@/lib/sign-in/finish";
import { appRoute } from "./json-route";
import type { RouteHandler } from "./route";

export function appSignInRoute<Body extends Choices>(
  goal: Attempt["goal"],
  schema: z.ZodType<Body>,
  prove: (body: Body, app: App) => Promise<Proof>,
): RouteHandler {
  return appRoute(schema, async ({ body, app }) => {
    await spendInBatches(addressLimit("appSignIns", app.address));
    const attempt = await beginAttempt(body, app, goal);
    return answerApp(await finishSignIn(attempt, await prove(body, app), app));
  });
}
