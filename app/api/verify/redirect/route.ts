import { asRouteHandler } from "@/lib/flows/session-checks/answer";
import { answerVerifyRedirect } from "@/lib/flows/session-checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRedirect);
