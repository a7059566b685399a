import { FoyerError } from "@/lib/platform/http/errors";
import { withCors } from "@/lib/flows/routes/json-route";
import { route } from "@/lib/flows/routes/route";
import { browserCredentials, checkSession } from "@/lib/domain/sessions/check";
import { openEventStream } from "@/lib/domain/sessions/event-stream";

export { answerPreflight as OPTIONS } from "@/lib/domain/network/cors";

export const GET = withCors(
  route(async ({ request, browser }) => {
    const credentials = browserCredentials(browser, request.headers.get("authorization"));
    const session = await checkSession(credentials, "events");
    if (!session) throw new FoyerError("UNAUTHENTICATED");
    return openEventStream(session, credentials, request.signal);
  }),
);
