import { asRouteHandler } from "@/lib/checks/answer";
import { answerVerifyRefusal } from "@/lib/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRefusal);
