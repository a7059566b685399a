import { object, string, type ZodMiniType } from "zod/mini";

const refusal = object({ error: object({ message: string() }) });

/** Throws an Error whose message is the hub's own, or is empty when the hub did not answer. */
async function post<Answer>(
  path: string,
  body: object,
  answer: ZodMiniType<Answer>,
): Promise<[Answer, Headers]> {
  const response = await fetch(path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(15_000),
  }).catch(() => undefined);
  const json: unknown = await response?.json().catch(() => undefined);
  const parsed = answer.safeParse(json);
  if (response && parsed.success) return [parsed.data, response.headers];
  throw new Error(refusal.safeParse(json).data?.error.message ?? "");
}

export interface IssuedNonce {
  value: string;
  /** A proxy gives the hub's answers an opener policy that leaves Google's popup blank. */
  breaksPopups: boolean;
}

export async function fetchNonce(choices: object): Promise<IssuedNonce> {
  const [{ nonce }, headers] = await post("/api/auth/nonce", choices, object({ nonce: string() }));
  return {
    value: nonce,
    breaksPopups: /^same-origin(;|$)/.test(headers.get("cross-origin-opener-policy") ?? ""),
  };
}

export async function sendCredential(credential: string, choices: object): Promise<string> {
  const [answer] = await post(
    "/api/auth/google",
    { ...choices, credential },
    object({ redirect_url: string() }),
  );
  return answer.redirect_url;
}
