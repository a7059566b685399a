import { asRouteHandler } from "@/lib/checks/answer";
import { answerVerifyRedirect } from "@/lib/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRedirect);
