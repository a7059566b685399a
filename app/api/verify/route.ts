import { asRouteHandler } from "@/lib/flows/session-checks/answer";
import { answerVerify } from "@/lib/flows/session-checks/forward-auth";

export const GET = asRouteHandler(answerVerify);
