import { FoyerError } from "@/lib/http/errors";
import { corsHeaders, preflightHeaders } from "@/lib/network/cors";
import { checkSession } from "@/lib/sessions/check";
import { errorAnswer, jsonAnswer, type Answer, type Question } from "./answer";

/** GET /api/session */
export async function answerSessionCheck(question: Question): Promise<Answer> {
  const origin = question.header("origin");
  if (question.method === "OPTIONS") return { status: 204, headers: preflightHeaders(origin), body: "" };
  try {
    if (question.method !== "GET" && question.method !== "HEAD") throw new FoyerError("METHOD_NOT_ALLOWED");
    const active = await checkSession(question);
    if (!active) throw new FoyerError("UNAUTHENTICATED");
    const { id, method, createdAt, expiresAt, user } = active;
    const session = { id, method, createdAt: new Date(createdAt), expiresAt: new Date(expiresAt) };
    return jsonAnswer(200, { user, session, membership: null }, corsHeaders(origin));
  } catch (error) {
    return errorAnswer(error, question, corsHeaders(origin));
  }
}
