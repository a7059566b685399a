import { visitSite, type Membership } from "@/lib/access/membership";
import { config } from "@/lib/config/config";
import { isLocalhost } from "@/lib/config/domains";
import { cookieValues } from "@/lib/http/cookies";
import { FoyerError, type ErrorCode } from "@/lib/http/errors";
import { currentSites, HUB_SITE_ID, hostnameOf } from "@/lib/network/directory";
import { siteStep } from "@/lib/network/handoff";
import { kindOfHost, originOfHost, type HostKind } from "@/lib/network/hosts";
import { hubUrl, parseReturnTo, type ReturnTo } from "@/lib/network/return-to";
import { checkSession, type Credentials } from "@/lib/sessions/check";
import { SITE_COOKIE } from "@/lib/sessions/cookies";
import type { PublicUser } from "@/lib/users/public-user";
import { errorAnswer, type Answer, type Check, type Question } from "./answer";
import { RememberedAnswers } from "./remembered";

/** What the visitor asked the proxy for. */
interface Target {
  host?: string;
  hostname: string;
  kind: HostKind;
  /** Why nobody can be let in there. */
  fault?: ErrorCode;
}

// Some Caddy versions let a client's own header through when ours is missing, and an empty one may count as missing.
const NONE = "-";

const remembered = new RememberedAnswers();

/** In development, an app may be at another port of the hub's own localhost. */
function isLocalNeighbour(host: string): boolean {
  const url = originOfHost(host);
  return !!url?.port && url.port !== config().FOYER_ORIGIN.port && isLocalhost(url.hostname);
}

/** Policy comes from headers only: Caddy appends the visitor's query to this URL. */
function targetOf(question: Question): Target {
  const forwarded = question.header("x-forwarded-host");
  const guardsPage = question.header("x-forwarded-uri") !== undefined;
  const isForwarded = forwarded !== undefined || guardsPage;
  // Falling back to Host here would skip a members-only site's policy without anyone noticing.
  if (isForwarded && !question.isFromTrustedProxy())
    return { hostname: "", kind: "outside", fault: "UNTRUSTED_PROXY" };
  const host = forwarded ?? question.header("host") ?? "";
  const hostname = hostnameOf(host) ?? "";
  const kind = kindOfHost(hostname);
  // The hub's own TLS proxy writes the hub's name over the app's, and everyone is a member of the hub.
  if (guardsPage && kind === "hub" && !isLocalNeighbour(host))
    return { hostname: "", kind: "outside", fault: "FORWARDED_HOST_LOST" };
  return { host, hostname, kind, fault: isForwarded && kind === "outside" ? "UNREGISTERED_HOST" : undefined };
}

function credentialsFor(question: Question, { kind }: Target): Credentials {
  // No browser sends the network cookie to a mapped host, but a sibling's server could replay one there.
  const cookie = kind === "mapped" ? undefined : question.cookie;
  // The app behind the proxy may use bearer tokens of its own.
  if (question.authorization?.includes("foyer_")) return { ...question, cookie };
  const [siteToken] = kind === "mapped" ? cookieValues(question.cookie, SITE_COOKIE) : [];
  return { ...question, cookie, authorization: siteToken && `Bearer ${siteToken}` };
}

function signInUrl(question: Question, { host, kind, fault }: Target): ReturnTo {
  if (fault) return hubUrl("/login", { error: fault.toLowerCase() });
  const origin = originOfHost(host)?.origin;
  // Node reads a header as Latin-1, and a URI that was sent unescaped is UTF-8.
  const uri = Buffer.from(question.header("x-forwarded-uri") ?? "/", "latin1").toString();
  const returnTo = origin
    ? (parseReturnTo(uri.startsWith("/") ? origin + uri : origin) ?? parseReturnTo(origin))
    : undefined;
  if (kind === "mapped" && returnTo) return siteStep(returnTo, "start", { return_to: returnTo });
  return hubUrl("/login", { return_to: returnTo });
}

/** Anything but printable ASCII is percent-encoded, so that any name is one valid header value. */
function headerSafe(text: string): string {
  return text
    .toWellFormed()
    .replace(/[^\x20-\x24\x26-\x7e]+/g, encodeURIComponent)
    .trim();
}

function admittingHeaders(user: PublicUser, membership: Membership | null): Answer["headers"] {
  const groups = membership
    ? [membership.role, ...membership.teams.map(({ team, role }) => `${team}:${role}`)]
    : [];
  return {
    "Remote-User": user.id,
    "Remote-Email": headerSafe(user.email),
    "Remote-Name": headerSafe(user.name ?? user.username ?? "") || NONE,
    "Remote-Groups": groups.join(",") || NONE,
    "cache-control": "no-store",
    "content-length": "0",
  };
}

async function verify(question: Question, signedOutStatus: number): Promise<Answer> {
  const directory = await currentSites();
  const target = targetOf(question);
  const site = target.kind === "outside" ? directory.find(HUB_SITE_ID) : directory.atHost(target.hostname);
  const session = await checkSession(credentialsFor(question, target));
  if (!session || (session.siteId && session.siteId !== site?.id)) {
    const answer = errorAnswer(new FoyerError("UNAUTHENTICATED"), question, {
      location: signInUrl(question, target),
    });
    return { ...answer, status: signedOutStatus };
  }
  if (target.fault) throw new FoyerError(target.fault);

  const membership = site ? await visitSite(session, site) : null;
  if (!membership && site?.policy === "members_only") throw new FoyerError("NOT_A_MEMBER");
  const headers = admittingHeaders(session.user, membership);
  return remembered.keep(session, directory, target.hostname, { status: 200, headers, body: "" });
}

function recall(question: Question): Answer | undefined {
  const target = targetOf(question);
  return target.fault ? undefined : remembered.recall(credentialsFor(question, target), target.hostname);
}

function forwardAuth(signedOutStatus: number): Check {
  return (question) =>
    recall(question) ??
    verify(question, signedOutStatus).catch((error: unknown) => errorAnswer(error, question));
}

/** For nginx, which turns any status but 2xx, 401 and 403 into a 500, and redirects by itself. */
export const answerVerify = forwardAuth(401);
/** For Caddy and Traefik, which pass a refusal on to the browser as it is. */
export const answerVerifyRedirect = forwardAuth(302);
