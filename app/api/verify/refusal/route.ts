import { asRouteHandler } from "@/lib/flows/session-checks/answer";
import { answerVerifyRefusal } from "@/lib/flows/session-checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRefusal);
