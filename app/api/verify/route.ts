import { asRouteHandler } from "@/lib/checks/answer";
import { answerVerify } from "@/lib/checks/forward-auth";

export const GET = asRouteHandler(answerVerify);
