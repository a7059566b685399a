import { asRouteHandler } from "@/lib/flows/session-checks/answer";
import { answerVerifyRedirectCors } from "@/lib/flows/session-checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRedirectCors);
