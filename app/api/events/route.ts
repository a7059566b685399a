import { FoyerError } from "@/lib/http/errors";
import { withCors } from "@/lib/routes/json-route";
import { route } from "@/lib/routes/route";
import { browserCredentials, checkSession } from "@/lib/sessions/check";
import { openEventStream } from "@/lib/sessions/event-stream";

export { answerPreflight as OPTIONS } from "@/lib/network/cors";

export const GET = withCors(
  route(async ({ request, browser }) => {
    const credentials = browserCredentials(browser, request.headers.get("authorization"));
    const session = await checkSession(credentials, "events");
    if (!session) throw new FoyerError("UNAUTHENTICATED");
    return openEventStream(session, credentials, request.signal);
  }),
);
