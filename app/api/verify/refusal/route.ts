import { asRouteHandler } from "@/lib/flows/checks/answer";
import { answerVerifyRefusal } from "@/lib/flows/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyRefusal);
