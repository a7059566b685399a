import { appleSignUpBody } from "@/lib/api/sign-in-bodies";
import { appSignInRoute } from "@/lib/routes/app-sign-in-route";
import { proveAppleAppToken } from "@/lib/sign-in/app-tokens";

export const POST = appSignInRoute("sign-up", appleSignUpBody, proveAppleAppToken);
