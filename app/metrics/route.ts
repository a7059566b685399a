import { readBrowser } from "@/lib/platform/http/client";
import { asFoyerError } from "@/lib/platform/http/errors";
import { answerMetrics } from "@/lib/operations/runtime/metrics";
import { jsonError } from "@/lib/flows/routes/route";

/** Not wrapped in `route`, which needs the database. */
export function GET({ headers }: Request): Promise<Response> {
  return answerMetrics(headers.get("authorization")).catch((error: unknown) =>
    jsonError(asFoyerError(error), { browser: readBrowser(headers) }),
  );
}
