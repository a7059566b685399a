import { isSessionAnswer, type SessionResult, type UnavailableReason } from "./session.js";
import { parseJson } from "./shapes.js";

interface SessionQuestion {
  /** The hub's /api/session, or a mapped site's route to it. */
  url: URL;
  /** A host or a slug. */
  site: string | undefined;
  timeoutMs: number;
  /** A server passes the visitor's headers on; a browser includes its own cookies. */
  proof: Pick<RequestInit, "headers" | "credentials">;
}

/** The session check, from a server or a browser. It never rejects. */
export async function askHub({ url, site, timeoutMs, proof }: SessionQuestion): Promise<SessionResult> {
  if (site) url.searchParams.set("site", site);

  const signal = AbortSignal.timeout(timeoutMs);
  try {
    // Following a redirect could hand the visitor's cookie to someone else.
    const response = await fetch(url, { ...proof, signal, cache: "no-store", redirect: "manual" });
    // Read whatever the status, so that the connection can be used again.
    const result = interpret(response.status, await response.text());
    return result.status === "signed-in" && isForStranger(proof, response)
      ? { status: "signed-out" }
      : result;
  } catch {
    return unavailable(signal.aborted ? "timeout" : "unreachable");
  }
}

/** The hub allows only its siblings' origins by CORS. A browser acts on that by itself; a server has to look. */
function isForStranger(proof: SessionQuestion["proof"], { headers }: Response): boolean {
  const wasJudged = new Headers(proof.headers).has("origin") && /\borigin\b/i.test(headers.get("vary") ?? "");
  return wasJudged && !headers.has("access-control-allow-origin");
}

function interpret(status: number, body: string): SessionResult {
  if (status === 401) return { status: "signed-out" };
  if (status === 429) return unavailable("rate-limited");
  if (status >= 500) return unavailable("hub-error");

  const answer = status === 200 ? parseJson(body) : undefined;
  if (!isSessionAnswer(answer)) return unavailable("unexpected-answer");
  return { status: "signed-in", user: answer.user, session: answer.session, membership: answer.membership };
}

export function unavailable(reason: UnavailableReason): SessionResult {
  return { status: "unavailable", reason };
}
