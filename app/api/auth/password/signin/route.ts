import { passwordSignInBody } from "@/lib/api/sign-in-bodies";
import { provePassword } from "@/lib/methods/password/prove";
import { appSignInRoute } from "@/lib/routes/app-sign-in-route";

export const POST = appSignInRoute("sign-in", passwordSignInBody, (body, app) =>
  provePassword(body.login, body.password, app),
);
