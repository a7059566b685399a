import { asRouteHandler } from "@/lib/checks/answer";
import { answerSessionCheck } from "@/lib/checks/session";

export const GET = asRouteHandler(answerSessionCheck);
export const OPTIONS = GET;
