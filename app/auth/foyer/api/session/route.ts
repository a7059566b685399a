import { asRouteHandler } from "@/lib/flows/session-checks/answer";
import { answerSessionCheck } from "@/lib/flows/session-checks/session";
import { readBrowser } from "@/lib/platform/http/client";
import { siteAuthorization } from "@/lib/flows/routes/proxied-site";

/** What /foyer.js asks on a mapped host whose proxy sends /auth/foyer/ here. */
export function GET(request: Request): Promise<Response> {
  const authorization = siteAuthorization(readBrowser(request.headers));
  return asRouteHandler((question) => answerSessionCheck({ ...question, authorization, cookie: undefined }))(
    request,
  );
}
