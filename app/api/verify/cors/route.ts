import { asRouteHandler } from "@/lib/flows/session-checks/answer";
import { answerVerifyCors } from "@/lib/flows/session-checks/forward-auth";

export const GET = asRouteHandler(answerVerifyCors);
