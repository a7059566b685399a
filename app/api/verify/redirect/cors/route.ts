import { asRouteHandler } from "@/lib/checks/answer";
import { answerVerifyRedirectCors } from "@/lib/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRedirectCors);
