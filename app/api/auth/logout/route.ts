import { logoutBody } from "@/lib/api/sign-in-bodies";
import { parseInput, readJson } from "@/lib/http/input";
import { noContent, withCors } from "@/lib/routes/json-route";
import { requireOrigin, route } from "@/lib/routes/route";
import { isBearer } from "@/lib/sessions/check";
import { signOutBearer, signOutBrowser } from "@/lib/sessions/sign-out";

export { answerPreflight as OPTIONS } from "@/lib/network/cors";

export const POST = withCors(
  route(async ({ request, browser }) => {
    const authorization = request.headers.get("authorization");
    if (!isBearer(authorization)) requireOrigin(request, "network");
    const { everywhere } = parseInput(logoutBody, await readJson(request));
    await (isBearer(authorization)
      ? signOutBearer(browser, authorization, everywhere)
      : signOutBrowser(browser, everywhere));
    return noContent();
  }),
);
