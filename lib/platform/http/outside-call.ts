import { FoyerError, type ErrorCode } from "./errors";
import type { z } from "zod";

export const OUTSIDE_CALL_TIMEOUT_MS = 5000;

interface Call<Value> {
  url: string;
  form?: Record<string, string>;
  json?: object;
  bearer?: string;
  answer: z.ZodType<Value>;
  failure: ErrorCode;
  /** The error for an answer that is no success, where the caller can say more than its status. */
  refusal?: (status: number, body: string) => FoyerError;
}

/** One bounded call to a provider. The failure's reason says what went wrong without quoting the answer. */
export async function callProvider<Value>(call: Call<Value>): Promise<{ value: Value; headers: Headers }> {
  const fail = (reason: string): FoyerError =>
    new FoyerError(call.failure, { reason: `${new URL(call.url).pathname} ${reason}` });

  let response: Response;
  let text: string;
  try {
    response = await fetch(call.url, {
      method: call.form || call.json ? "POST" : "GET",
      body: call.form ? new URLSearchParams(call.form) : JSON.stringify(call.json),
      headers: {
        accept: "application/json",
        ...(call.json && { "content-type": "application/json" }),
        ...(call.bearer && { authorization: `Bearer ${call.bearer}` }),
      },
      cache: "no-store",
      redirect: "error",
      signal: AbortSignal.timeout(OUTSIDE_CALL_TIMEOUT_MS),
    });
    text = await response.text();
  } catch {
    throw fail("could not be reached in time");
  }

  if (!response.ok) {
    if (call.refusal) throw call.refusal(response.status, text);
    const oauthError = /"error"\s*:\s*"([a-z_]{1,40})"/.exec(text)?.[1] ?? "";
    throw fail(`answered ${response.status} ${oauthError}`.trim());
  }
  try {
    return { value: call.answer.parse(JSON.parse(text || "{}")), headers: response.headers };
  } catch {
    throw fail("gave an answer of the wrong shape");
  }
}
