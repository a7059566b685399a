import { hasFields, isString, parseJson } from "../shapes.js";

/** A refusal by the hub, with its code, or `HUB_UNAVAILABLE` when there was no answer in the hub's form. */
export class FoyerApiError extends Error {
  override readonly name = "FoyerApiError";

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof FoyerApiError && error.code === code;
}

export interface JsonCall {
  method: string;
  body?: object;
  headers?: Record<string, string>;
  credentials?: RequestInit["credentials"];
  timeoutMs: number;
}

const isErrorBody = hasFields<{ error: { code: string; message: string } }>({
  error: hasFields({ code: isString, message: isString }),
});

export async function fetchJson(url: URL | string, call: JsonCall): Promise<unknown> {
  const { method, body, headers, credentials, timeoutMs } = call;
  const json = body && JSON.stringify(body);
  const unavailable = (why: string): FoyerApiError => new FoyerApiError(503, "HUB_UNAVAILABLE", why);
  const { status, text } = await fetch(url, {
    method,
    credentials,
    headers: { ...headers, ...(json && { "content-type": "application/json" }) },
    body: json,
    signal: AbortSignal.timeout(timeoutMs),
    cache: "no-store",
    // Following a redirect could hand the key to someone else.
    redirect: "manual",
  })
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch(() => Promise.reject(unavailable("The hub could not be reached.")));

  if (status === 204) return undefined;
  const answer = parseJson(text);
  if (status === 200 && answer !== undefined) return answer;
  if (isErrorBody(answer)) throw new FoyerApiError(status, answer.error.code, answer.error.message);
  throw unavailable(`An answer with status ${status} was not the hub's.`);
}
