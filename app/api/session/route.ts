import { asRouteHandler } from "@/lib/flows/session-checks/answer";
import { answerSessionCheck } from "@/lib/flows/session-checks/session";

export const GET = asRouteHandler(answerSessionCheck);
export const OPTIONS = GET;
