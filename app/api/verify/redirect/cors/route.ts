import { asRouteHandler } from "@/lib/flows/checks/answer";
import { answerVerifyRedirectCors } from "@/lib/flows/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRedirectCors);
