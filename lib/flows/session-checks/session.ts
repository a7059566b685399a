import { z } from "zod";
import { membershipSchema, visitSite } from "@/lib/domain/access/membership";
import { FoyerError } from "@/lib/platform/http/errors";
import { corsHeaders, preflightHeaders } from "@/lib/domain/network/cors";
import { currentSites, HUB_SITE_ID } from "@/lib/domain/network/directory";
import { checkSession } from "@/lib/domain/sessions/check";
import { publicUserSchema } from "@/lib/domain/users/public-user";
import { errorAnswer, jsonAnswer, type Answer, type Question } from "./answer";
import { AnswerCache } from "./answer-cache";

export const sessionAnswerSchema = z.object({
  user: publicUserSchema,
  session: z.object({
    id: z.uuid(),
    method: z.string(),
    createdAt: z.iso.datetime(),
    expiresAt: z.iso.datetime(),
  }),
  membership: membershipSchema
    .nullable()
    .describe("Null for a non-member, and for a host that no site has registered."),
});

const answerCache = new AnswerCache();

/** GET /api/session */
export function answerSessionCheck(question: Question): Answer | Promise<Answer> {
  const origin = question.header("origin");
  if (question.method === "OPTIONS") return { status: 204, headers: preflightHeaders(origin), body: "" };
  const known = question.method === "GET" && answerCache.recall(question, question.query);
  if (known) return forOrigin(known, origin);
  return describeSession(question)
    .catch((error: unknown) => errorAnswer(error, question))
    .then((answer) => forOrigin(answer, origin));
}

function forOrigin(answer: Answer, origin: string | undefined): Answer {
  return origin === undefined
    ? answer
    : { ...answer, headers: { ...answer.headers, ...corsHeaders(origin) } };
}

async function describeSession(question: Question): Promise<Answer> {
  if (question.method !== "GET" && question.method !== "HEAD") throw new FoyerError("METHOD_NOT_ALLOWED");
  const directory = await currentSites();
  const [asked, ...more] = new Set(new URLSearchParams(question.query).getAll("site").filter(Boolean));
  // Two names are no site's, whichever of them comes first.
  const named = asked && more.length === 0 ? directory.find(asked) : undefined;
  const active = await checkSession(question, asked === undefined ? "own-site" : { site: named });
  if (!active) return signedOut(question);
  const site = asked === undefined ? directory.find(active.siteId ?? HUB_SITE_ID) : named;

  const { id, method, createdAt, expiresAt, user } = active;
  const body: z.infer<typeof sessionAnswerSchema> = {
    user,
    session: {
      id,
      method,
      createdAt: new Date(createdAt).toISOString(),
      expiresAt: new Date(expiresAt).toISOString(),
    },
    membership: site ? await visitSite(active, site) : null,
  };
  return answerCache.keep(active, directory, question.query, jsonAnswer(200, body));
}

// Made once: most visitors of a public site are signed out, and an error is slow to make.
const UNAUTHENTICATED = new FoyerError("UNAUTHENTICATED");

function signedOut(question: Question): Answer {
  return errorAnswer(UNAUTHENTICATED, question);
}
