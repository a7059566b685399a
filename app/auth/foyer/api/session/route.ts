import { asRouteHandler } from "@/lib/checks/answer";
import { answerSessionCheck } from "@/lib/checks/session";
import { readBrowser } from "@/lib/http/client";
import { siteAuthorization } from "@/lib/routes/proxied-site";

/** What /foyer.js asks on a mapped host whose proxy sends /auth/foyer/ here. */
export function GET(request: Request): Promise<Response> {
  const authorization = siteAuthorization(readBrowser(request.headers));
  return asRouteHandler((question) => answerSessionCheck({ ...question, authorization, cookie: undefined }))(
    request,
  );
}
