import { appleSignInBody } from "@/lib/flows/api/sign-in-bodies";
import { appSignInRoute } from "@/lib/flows/routes/app-sign-in-route";
import { proveAppleAppToken } from "@/lib/flows/apple/app-token";

export const POST = appSignInRoute("sign-in", appleSignInBody, proveAppleAppToken);
