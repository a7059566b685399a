import type { IncomingMessage, ServerResponse } from "node:http";
import { POST as appleSignIn } from "@/app/api/auth/apple/signin/route";
import { POST as googleCredential } from "@/app/api/auth/google/route";
import { POST as googleSignIn } from "@/app/api/auth/google/signin/route";
import { POST as nonce } from "@/app/api/auth/nonce/route";
import { POST as passwordSignIn } from "@/app/api/auth/password/signin/route";
import { POST as refresh } from "@/app/api/auth/refresh/route";
import { config } from "@/lib/platform/config/config";
import { MAX_BODY_BYTES } from "@/lib/platform/http/input";
import type { RouteHandler } from "@/lib/flows/routes/route";

/** The busiest route handlers. Next.js would call the very same functions, after a millisecond of routing. */
const HANDLERS = new Map<string | undefined, RouteHandler>([
  ["/api/auth/nonce", nonce],
  ["/api/auth/google", googleCredential],
  ["/api/auth/google/signin", googleSignIn],
  ["/api/auth/apple/signin", appleSignIn],
  ["/api/auth/password/signin", passwordSignIn],
  ["/api/auth/refresh", refresh],
]);

async function call(
  handler: RouteHandler,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const headers = Object.entries(request.headers).map(([name, value]): [string, string] => [
    name,
    String(value),
  ]);
  const body = Buffer.concat(await request.toArray());
  const answer = await handler(
    new Request(`${config().FOYER_ORIGIN.origin}${request.url}`, { method: "POST", headers, body }),
  );
  const text = await answer.text();
  response.writeHead(answer.status, {
    ...Object.fromEntries(answer.headers),
    "set-cookie": answer.headers.getSetCookie(),
    "content-length": Buffer.byteLength(text),
    "x-content-type-options": "nosniff",
  });
  response.end(text);
}

/** Takes only a plain POST whose body is known to be within the limit. Anything else goes the long way. */
export function answerDirectly(request: IncomingMessage, response: ServerResponse): boolean {
  const handler = request.method === "POST" ? HANDLERS.get(request.url) : undefined;
  if (!handler || !(Number(request.headers["content-length"]) <= MAX_BODY_BYTES)) return false;
  // Handlers answer their own errors, so what is left is a client that has gone.
  call(handler, request, response).catch(() => response.destroy());
  return true;
}
