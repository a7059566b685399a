import { googleSignUpBody } from "@/lib/flows/api/sign-in-bodies";
import { appSignInRoute } from "@/lib/flows/routes/app-sign-in-route";
import { proveGoogleAppToken } from "@/lib/flows/google/app-token";

export const POST = appSignInRoute("sign-up", googleSignUpBody, proveGoogleAppToken);
