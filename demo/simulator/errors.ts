import type { ErrorRequestHandler } from "express";
import { z } from "zod";
import { OAuthError } from "./oauth";
import { sendHtml } from "./views/html";
import { errorPage } from "./views/result-pages";

const bodyParserError = z.object({ status: z.int().min(400).max(499), message: z.string() });

function toOAuthError(error: unknown): OAuthError {
  if (error instanceof OAuthError) return error;
  if (error instanceof z.ZodError) return new OAuthError(400, "invalid_request", z.prettifyError(error));
  const badBody = bodyParserError.safeParse(error);
  if (badBody.success) return new OAuthError(badBody.data.status, "invalid_request", badBody.data.message);
  console.error("The simulator failed:", error);
  return new OAuthError(500, "internal_failure", "The simulator failed; see its log.");
}

export function answerErrorsAs(format: "page" | "json"): ErrorRequestHandler {
  return (thrown: unknown, _request, response, next) => {
    if (response.headersSent) return next(thrown);
    const error = toOAuthError(thrown);
    response.status(error.status);
    if (format === "page") sendHtml(response, errorPage(error));
    else response.json(error.body);
  };
}
