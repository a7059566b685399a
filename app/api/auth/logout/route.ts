import { logoutBody } from "@/lib/flows/api/sign-in-bodies";
import { parseInput, readJson } from "@/lib/platform/http/input";
import { noContent, withCors } from "@/lib/flows/routes/json-route";
import { requireOrigin, route } from "@/lib/flows/routes/route";
import { isBearer } from "@/lib/domain/sessions/check";
import { signOutBearer, signOutBrowser } from "@/lib/domain/sessions/sign-out";

export { answerPreflight as OPTIONS } from "@/lib/domain/network/cors";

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
