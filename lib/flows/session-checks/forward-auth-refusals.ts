import { asFoyerError, FoyerError } from "@/lib/platform/http/errors";
import { requestPurpose, wantsPage } from "@/lib/platform/http/fetch-metadata";
import { negotiateLocale, type Locale } from "@/lib/platform/i18n/locale";
import { corsHeaders } from "@/lib/domain/network/cors";
import type { Site } from "@/lib/domain/network/directory";
import { siteStep } from "@/lib/domain/network/handoff";
import { hubUrl, type ReturnTo } from "@/lib/domain/network/return-to";
import { problemPage } from "@/lib/flows/routes/error-page";
import { noAccessPage } from "@/lib/flows/routes/no-access-page";
import type { PlainPage } from "@/lib/flows/routes/plain-page";
import type { PublicUser } from "@/lib/domain/users/public-user";
import { errorAnswer, type Answer, type Question } from "./answer";
import { pageOf, type Target } from "./forward-auth-target";

/** Who reads a refusal. nginx keeps only its status and `Location`; other proxies pass it on as it is. */
export type Reader = "nginx" | "visitor";

const localeOf = (question: Question): Locale => negotiateLocale(question.header("accept-language"));

function pageAnswer(status: number, { headers, body }: PlainPage): Answer {
  const own = { "content-length": Buffer.byteLength(body), "cache-control": "no-store" };
  return { status, headers: { ...headers, ...own }, body };
}

/** With CORS headers, or a sibling's script would see a network error in place of the status. */
function jsonRefusal(error: FoyerError, question: Question, headers?: Answer["headers"]): Answer {
  return errorAnswer(error, question, { ...corsHeaders(question.header("origin")), ...headers });
}

function signInUrl(question: Question, target: Target): ReturnTo {
  if (target.fault) return hubUrl("/login", { error: target.fault.toLowerCase() });
  const page = pageOf(question, target);
  if (target.kind === "mapped" && page) return siteStep(page, "start", { return_to: page });
  return hubUrl("/login", { return_to: page });
}

export function refuseSignedOut(question: Question, target: Target, reader: Reader): Answer {
  const location = signInUrl(question, target);
  const answer = jsonRefusal(new FoyerError("UNAUTHENTICATED"), question, { location });
  const redirects = reader === "visitor" && requestPurpose(question.header) !== "subresource";
  return redirects ? { ...answer, status: 302 } : answer;
}

export function refuseNonMember(
  question: Question,
  target: Target,
  reader: Reader,
  { user, site }: { user: PublicUser; site: Site },
): Answer {
  const error = new FoyerError("NOT_A_MEMBER");
  const returnTo = pageOf(question, target);
  if (reader === "visitor" && wantsPage(question.header))
    return pageAnswer(error.status, noAccessPage({ user, site, returnTo, locale: localeOf(question) }));
  return jsonRefusal(error, question);
}

export function refuseWithError(thrown: unknown, question: Question, reader: Reader): Answer {
  const error = asFoyerError(thrown);
  return reader === "visitor" && wantsPage(question.header)
    ? pageAnswer(error.status, problemPage(error, localeOf(question), "/"))
    : jsonRefusal(error, question);
}
