import { csrfToken } from "@/lib/flows/api/site-caller";
import { withCors } from "@/lib/flows/routes/json-route";
import { requireOrigin, route } from "@/lib/flows/routes/route";
import { requireHubSession } from "@/lib/domain/sessions/check";

export { answerPreflight as OPTIONS } from "@/lib/domain/network/cors";

export const GET = withCors(
  route(async ({ request, browser }) => {
    if (request.headers.has("origin")) requireOrigin(request, "network");
    await requireHubSession(browser);
    return Response.json({ csrfToken: csrfToken(request, browser) });
  }),
);
