import { csrfToken } from "@/lib/api/site-caller";
import { withCors } from "@/lib/routes/json-route";
import { requireOrigin, route } from "@/lib/routes/route";
import { requireHubSession } from "@/lib/sessions/check";

export { answerPreflight as OPTIONS } from "@/lib/network/cors";

export const GET = withCors(
  route(async ({ request, browser }) => {
    if (request.headers.has("origin")) requireOrigin(request, "network");
    await requireHubSession(browser);
    return Response.json({ csrfToken: csrfToken(request, browser) });
  }),
);
