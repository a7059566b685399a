import { readBrowser } from "@/lib/http/client";
import { asFoyerError } from "@/lib/http/errors";
import { answerMetrics } from "@/lib/hub/metrics";
import { jsonError } from "@/lib/routes/route";

/** Not wrapped in `route`, which needs the database. */
export function GET({ headers }: Request): Promise<Response> {
  return answerMetrics(headers.get("authorization")).catch((error: unknown) =>
    jsonError(asFoyerError(error), { browser: readBrowser(headers) }),
  );
}
