import { object, string, type ZodMiniType } from "zod/mini";

const refusal = object({ error: object({ message: string() }) });

/** Throws an Error whose message is the hub's own, or is empty when the hub did not answer. */
async function post<Answer>(path: string, body: object, answer: ZodMiniType<Answer>): Promise<Answer> {
  const json: unknown = await fetch(path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(15_000),
  })
    .then((response) => response.json())
    .catch(() => undefined);
  const parsed = answer.safeParse(json);
  if (parsed.success) return parsed.data;
  throw new Error(refusal.safeParse(json).data?.error.message ?? "");
}

export async function fetchNonce(choices: object): Promise<string> {
  return (await post("/api/auth/nonce", choices, object({ nonce: string() }))).nonce;
}

export async function sendCredential(credential: string, choices: object): Promise<string> {
  return (await post("/api/auth/google", { ...choices, credential }, object({ redirect_url: string() })))
    .redirect_url;
}
