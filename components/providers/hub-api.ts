// The kit's guards in place of zod, which would take /login over its size.
import { hasFields, isString } from "@/site-kit/src/shapes";

const isRefusal = hasFields<{ error: { message: string } }>({ error: hasFields({ message: isString }) });
const hasNonce = hasFields<{ nonce: string }>({ nonce: isString });
const hasRedirect = hasFields<{ redirect_url: string }>({ redirect_url: isString });

/** Throws an Error whose message is the hub's own, or is empty when the hub did not answer. */
async function post<Answer>(
  path: string,
  body: object,
  isAnswer: (json: unknown) => json is Answer,
): Promise<[Answer, Headers]> {
  const response = await fetch(path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(15_000),
  }).catch(() => undefined);
  const json: unknown = await response?.json().catch(() => undefined);
  if (response && isAnswer(json)) return [json, response.headers];
  throw new Error(isRefusal(json) ? json.error.message : "");
}

export interface IssuedNonce {
  value: string;
  /** A proxy gives the hub's answers an opener policy that leaves Google's popup blank. */
  breaksPopups: boolean;
}

export async function fetchNonce(choices: object): Promise<IssuedNonce> {
  const [{ nonce }, headers] = await post("/api/auth/nonce", choices, hasNonce);
  return {
    value: nonce,
    breaksPopups: /^same-origin(;|$)/.test(headers.get("cross-origin-opener-policy") ?? ""),
  };
}

export async function sendCredential(credential: string, choices: object): Promise<string> {
  const [answer] = await post("/api/auth/google", { ...choices, credential }, hasRedirect);
  return answer.redirect_url;
}
