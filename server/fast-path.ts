import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Answer, SessionCheck } from "@/lib/flows/session-checks/answer";
import {
  answerVerify,
  answerVerifyCors,
  answerVerifyRedirect,
  answerVerifyRedirectCors,
  answerVerifyRefusal,
} from "@/lib/flows/session-checks/forward-auth";
import { answerSessionCheck } from "@/lib/flows/session-checks/session";
import { answerEcho, ECHO_PATH } from "@/lib/operations/doctor/request-echo";
import { clientAddress, comesFromTrustedProxy } from "@/lib/platform/http/forwarding";
import { countSessionCheck } from "@/lib/operations/runtime/traffic";

const CHECKS = new Map<string, SessionCheck>([
  ["/api/session", answerSessionCheck],
  ["/api/verify", answerVerify],
  ["/api/verify/redirect", answerVerifyRedirect],
  ["/api/verify/cors", answerVerifyCors],
  ["/api/verify/redirect/cors", answerVerifyRedirectCors],
  ["/api/verify/refusal", answerVerifyRefusal],
  // Not for speed: the doctor must see the headers before they are weighed and removed.
  [ECHO_PATH, answerEcho],
]);

// A proxy keeps its connections open, so its address is parsed once for each.
const trustBySocket = new WeakMap<Socket, boolean>();

function isFromTrustedProxy(request: IncomingMessage): boolean {
  let isTrusted = trustBySocket.get(request.socket);
  if (isTrusted === undefined)
    trustBySocket.set(request.socket, (isTrusted = comesFromTrustedProxy(request)));
  return isTrusted;
}

function send(response: ServerResponse, { status, headers, body }: Answer): void {
  countSessionCheck(status);
  response.writeHead(status, headers).end(body);
}

/** Every page view of every site asks one of these, and Next.js's router costs many times what the answer does. */
export function answerFast(request: IncomingMessage, response: ServerResponse): boolean {
  const { url = "", method = "GET", headers } = request;
  const mark = url.indexOf("?");
  const check = CHECKS.get(mark === -1 ? url : url.slice(0, mark));
  if (!check) return false;

  try {
    const answer = check({
      method,
      query: mark === -1 ? "" : url.slice(mark + 1),
      cookie: headers.cookie,
      authorization: headers.authorization,
      userAgent: headers["user-agent"],
      address: () => clientAddress(request),
      isFromTrustedProxy: () => isFromTrustedProxy(request),
      header: (name) => headers[name]?.toString(),
    });
    if ("then" in answer) answer.then((ready) => send(response, ready)).catch(() => response.destroy());
    else send(response, answer);
  } catch {
    // A check answers its own errors. Whatever is left must deny, and must not end the process.
    response.destroy();
  }
  return true;
}
