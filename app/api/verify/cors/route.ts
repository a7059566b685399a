import { asRouteHandler } from "@/lib/checks/answer";
import { answerVerifyCors } from "@/lib/checks/forward-auth";

export const GET = asRouteHandler(answerVerifyCors);
