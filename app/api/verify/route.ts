import { asRouteHandler } from "@/lib/flows/checks/answer";
import { answerVerify } from "@/lib/flows/checks/forward-auth";

export const GET = asRouteHandler(answerVerify);
