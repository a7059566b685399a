import { visitSite, type Membership } from "@/lib/domain/access/membership";
import { FoyerError } from "@/lib/platform/http/errors";
import { currentSites, HUB_SITE_ID } from "@/lib/domain/network/directory";
import { kindOfOrigin } from "@/lib/domain/network/hosts";
import { bearerToken, checkSession, type Credentials } from "@/lib/domain/sessions/check";
import type { PublicUser } from "@/lib/domain/users/public-user";
import type { Answer, SessionCheck, Question } from "./answer";
import { refuseNonMember, refuseSignedOut, refuseWithError, type Reader } from "./forward-auth-refusals";
import { targetOf, type Target } from "./forward-auth-target";
import { IDENTITY_HEADERS, type IdentityHeader } from "./identity-headers";
import { AnswerCache } from "./answer-cache";
import { siteCookieToken } from "./site-cookie";

interface Endpoint {
  reader: Reader;
  /**
   * By calling such a path, a configuration says that it writes X-Forwarded-Host and X-Forwarded-Method itself.
   * A header or a query could not say so: older configurations pass on the visitor's.
   */
  passesPreflights: boolean;
}

// Some Caddy versions let a client's own header through when ours is missing, and an empty one may count as missing.
const NONE = "-";
// A browser's preflight has no body, and does not ask the app to take it for another method.
const NEVER_IN_PREFLIGHT = ["content-type", "x-http-method-override", "x-http-method", "x-method-override"];

const EMPTY_BODY = { "cache-control": "no-store", "content-length": "0" };

// Empty, since Caddy 2.6 would hand the app its own placeholder for a header that is missing.
const NO_IDENTITY: Answer = {
  status: 200,
  headers: { ...Object.fromEntries(IDENTITY_HEADERS.map((name) => [name, ""])), ...EMPTY_BODY },
  body: "",
};

const answerCache = new AnswerCache();

function credentialsFor(question: Question, { kind }: Target): Credentials {
  // No browser sends the network cookie to a mapped host, but a sibling's server could replay one there.
  const cookie = kind === "mapped" ? undefined : question.cookie;
  // The app behind the proxy may use bearer tokens of its own, even ones that begin as ours do.
  if (question.authorization && bearerToken(question.authorization)) return { ...question, cookie };
  const siteToken = kind === "mapped" ? siteCookieToken(question.cookie) : undefined;
  return { ...question, cookie, authorization: siteToken && `Bearer ${siteToken}` };
}

/** Anything but printable ASCII is percent-encoded, so that any name is one valid header value. */
function headerSafe(text: string): string {
  return text
    .toWellFormed()
    .replace(/[^\x20-\x24\x26-\x7e]+/g, encodeURIComponent)
    .trim();
}

function identityOf(user: PublicUser, membership: Membership | null): Record<IdentityHeader, string> {
  const groups = membership
    ? [membership.role, ...membership.teams.map(({ team, role }) => `${team}:${role}`)]
    : [];
  return {
    "Remote-User": user.id,
    "Remote-Email": headerSafe(user.email),
    "Remote-Email-Verified": String(user.emailVerified),
    "Remote-Name": headerSafe(user.name ?? user.username ?? "") || NONE,
    "Remote-Groups": groups.join(",") || NONE,
  };
}

function mayBePreflight(question: Question, { passesPreflights }: Endpoint): boolean {
  return passesPreflights && question.header("x-forwarded-method") === "OPTIONS";
}

function isPreflightFromNetwork({ header }: Question): boolean {
  return (
    Boolean(header("access-control-request-method")) &&
    kindOfOrigin(header("origin")) !== "outside" &&
    (header("sec-fetch-mode") ?? "cors") === "cors" &&
    NEVER_IN_PREFLIGHT.every((name) => header(name) === undefined)
  );
}

async function verify(question: Question, endpoint: Endpoint): Promise<Answer> {
  const directory = await currentSites();
  const target = targetOf(question, endpoint.passesPreflights);
  if (!target.fault && mayBePreflight(question, endpoint) && isPreflightFromNetwork(question))
    return NO_IDENTITY;

  const site = target.kind === "outside" ? directory.find(HUB_SITE_ID) : directory.atHost(target.hostname);
  const session = await checkSession(credentialsFor(question, target), { site });
  if (!session) return refuseSignedOut(question, target, endpoint.reader);
  if (target.fault) throw new FoyerError(target.fault);

  const { user } = session;
  const membership = site ? await visitSite(session, site) : null;
  if (!membership && site?.policy === "members_only")
    return refuseNonMember(question, target, endpoint.reader, { user, site });
  const headers = { ...identityOf(user, membership), ...EMPTY_BODY };
  return answerCache.keep(session, directory, target.hostname, { status: 200, headers, body: "" });
}

function recall(question: Question, endpoint: Endpoint): Answer | undefined {
  if (mayBePreflight(question, endpoint)) return undefined;
  const target = targetOf(question, endpoint.passesPreflights);
  return target.fault ? undefined : answerCache.recall(credentialsFor(question, target), target.hostname);
}

function forwardAuth(endpoint: Endpoint): SessionCheck {
  return (question) =>
    recall(question, endpoint) ??
    verify(question, endpoint).catch((error: unknown) => refuseWithError(error, question, endpoint.reader));
}

/** For nginx, which turns any status but 2xx, 401 and 403 into a 500, and redirects by itself. */
export const answerVerify = forwardAuth({ reader: "nginx", passesPreflights: false });
export const answerVerifyCors = forwardAuth({ reader: "nginx", passesPreflights: true });
/** For Caddy, Traefik and HAProxy, which pass a refusal on to the browser as it is. */
export const answerVerifyRedirect = forwardAuth({ reader: "visitor", passesPreflights: false });
export const answerVerifyRedirectCors = forwardAuth({ reader: "visitor", passesPreflights: true });

/** What nginx shows after a refusal. Never 200, which a caller would take for the app's own answer. */
export const answerVerifyRefusal: SessionCheck = async (question) => {
  const answer = await answerVerifyRedirect(question);
  return answer.status === 200 ? refuseWithError(new FoyerError("FORBIDDEN"), question, "visitor") : answer;
};
