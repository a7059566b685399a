import { asRouteHandler } from "@/lib/flows/checks/answer";
import { answerSessionCheck } from "@/lib/flows/checks/session";

export const GET = asRouteHandler(answerSessionCheck);
export const OPTIONS = GET;
