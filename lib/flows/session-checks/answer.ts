import { asFoyerError, errorBody, errorHeaders } from "@/lib/platform/http/errors";
import { ADDRESS_HEADER, CLAIMED_HOST_HEADER, TRUSTED_HEADER } from "@/lib/platform/http/forwarding";
import { negotiateLocale } from "@/lib/platform/i18n/locale";
import { interning } from "@/lib/platform/process/intern";
import type { Credentials } from "@/lib/domain/sessions/check";

/** A site's question, in plain values, so that server.ts can ask it without building a Web Request. */
export interface Question extends Credentials {
  method: string;
  /** Without the question mark. */
  query: string;
  header: (name: string) => string | undefined;
  isFromTrustedProxy: () => boolean;
}

export interface Answer {
  status: number;
  headers: Readonly<Record<string, string | number>>;
  body: string;
}

export type SessionCheck = (question: Question) => Answer | Promise<Answer>;

// Shared, because a cached session keeps its answers.
const jsonHeaders = interning((length) => ({
  "content-type": "application/json",
  "content-length": length,
  "cache-control": "no-store",
}));

export function jsonAnswer(status: number, value: unknown, headers?: Answer["headers"]): Answer {
  const body = JSON.stringify(value);
  const own = jsonHeaders(String(Buffer.byteLength(body)));
  return { status, headers: headers ? { ...headers, ...own } : own, body };
}

export function errorAnswer(thrown: unknown, question: Question, headers: Answer["headers"] = {}): Answer {
  const error = asFoyerError(thrown);
  const locale = negotiateLocale(question.header("accept-language"));
  return jsonAnswer(error.status, errorBody(error, locale), { ...headers, ...errorHeaders(error) });
}

/** The same check as a route handler, for a hub that runs under plain `next start`. */
export function asRouteHandler(check: SessionCheck): (request: Request) => Promise<Response> {
  return async (request) => {
    const claim = request.headers.get(CLAIMED_HOST_HEADER) ?? undefined;
    // Next.js fills X-Forwarded-Host in by itself, so the proxy's own value travels under another name.
    const header = (name: string): string | undefined =>
      name === "x-forwarded-host" ? claim : (request.headers.get(name) ?? undefined);
    const { status, headers, body } = await check({
      method: request.method,
      query: new URL(request.url).search.slice(1),
      cookie: header("cookie"),
      authorization: header("authorization"),
      userAgent: header("user-agent"),
      address: () => header(ADDRESS_HEADER) ?? "unknown",
      header,
      isFromTrustedProxy: () => header(TRUSTED_HEADER) === "true",
    });
    const lines = Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]);
    return new Response(body.length > 0 ? body : null, { status, headers: lines });
  };
}
