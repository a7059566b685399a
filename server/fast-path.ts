import type { IncomingMessage, ServerResponse } from "node:http";
import type { Check } from "@/lib/checks/answer";
import { answerVerify, answerVerifyRedirect } from "@/lib/checks/forward-auth";
import { answerSessionCheck } from "@/lib/checks/session";
import { answerEcho, ECHO_PATH } from "@/lib/doctor/request-echo";
import { clientAddress, comesFromTrustedProxy } from "@/lib/http/forwarding";
import { countCheck } from "@/lib/hub/traffic";

const CHECKS = new Map<string, Check>([
  ["/api/session", answerSessionCheck],
  ["/api/verify", answerVerify],
  ["/api/verify/redirect", answerVerifyRedirect],
  // Not for speed: the doctor must see the headers before they are weighed and removed.
  [ECHO_PATH, answerEcho],
]);

/** Every page view of every site asks one of these, and Next.js's router costs many times what the answer does. */
export function answerFast(request: IncomingMessage, response: ServerResponse): boolean {
  const { url = "", method = "GET", headers } = request;
  const mark = url.indexOf("?");
  const check = CHECKS.get(mark === -1 ? url : url.slice(0, mark));
  if (!check) return false;

  check({
    method,
    query: mark === -1 ? "" : url.slice(mark + 1),
    cookie: headers.cookie,
    authorization: headers.authorization,
    userAgent: headers["user-agent"],
    address: () => clientAddress(request),
    isFromTrustedProxy: () => comesFromTrustedProxy(request),
    header: (name) => headers[name]?.toString(),
  })
    .then((answer) => {
      countCheck(answer.status);
      response.writeHead(answer.status, answer.headers).end(answer.body);
    })
    .catch(() => response.destroy());
  return true;
}
