import type { z } from "zod";
import type { App } from "@/lib/http/client";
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
    const attempt = await beginAttempt(body, app, goal);
    return answerApp(await finishSignIn(attempt, await prove(body, app), app));
  });
}
