import { asRouteHandler } from "@/lib/flows/checks/answer";
import { answerVerifyRedirect } from "@/lib/flows/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRedirect);
