import { asRouteHandler } from "@/lib/flows/checks/answer";
import { answerVerifyCors } from "@/lib/flows/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyCors);
