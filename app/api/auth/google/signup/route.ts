import { googleSignUpBody } from "@/lib/api/sign-in-bodies";
import { appSignInRoute } from "@/lib/routes/app-sign-in-route";
import { proveGoogleAppToken } from "@/lib/sign-in/app-tokens";

export const POST = appSignInRoute("sign-up", googleSignUpBody, proveGoogleAppToken);
