import { passwordSignInBody } from "@/lib/flows/api/sign-in-bodies";
import { provePassword } from "@/lib/domain/methods/password/prove";
import { appSignInRoute } from "@/lib/flows/routes/app-sign-in-route";

export const POST = appSignInRoute("sign-in", passwordSignInBody, (body, app) =>
  provePassword(body.login, body.password, app),
);
