import { isPathSegment, SITE_API } from "../api/calls.js";
import { FoyerApiError } from "../api/fetch-json.js";
import { clearCookie, SITE_COOKIE } from "../cookies.js";
import { checkSession } from "../get-session.js";
import { resolveHubInternalUrl, resolveTimeoutMs } from "../options.js";
import { isBoundByKey, slugOfKey } from "../own-site.js";
import { headersForHub } from "../proof.js";
import { hubUnavailable, jsonError, unauthenticated, withCookies } from "../responses.js";
import { isFromOwnPage, type RouteRequest, type Visit } from "./visit.js";

/** The hub's limit. */
const MAX_BODY_BYTES = 64 * 1024;
const SESSION = "/api/session";
const EVENTS = "/api/events";
const LOGOUT = "/api/auth/logout";
const METHODS = new Map([
  [SESSION, ["GET"]],
  [EVENTS, ["GET"]],
  [LOGOUT, ["POST"]],
]);
const SITE_API_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const RELAYED_HEADERS = ["content-type", "retry-after"];
const ANSWER_HEADERS = {
  // Compression, in the site or in nginx, would hold events back.
  "cache-control": "no-store, no-transform",
  "x-accel-buffering": "no",
  "x-content-type-options": "nosniff",
};

/** Nothing that any server on the way could read as a step up or a further segment. */
function isPlainSegment(segment: string): boolean {
  try {
    const name = decodeURIComponent(segment);
    return isPathSegment(name) && !/[/\\;\p{Cc}]/u.test(name);
  } catch {
    return false;
  }
}

function isSiteApi(path: string): boolean {
  return `${path}/`.startsWith(`${SITE_API}/`) && path.split("/").slice(1).every(isPlainSegment);
}

export const methodsFor = (path: string): string[] | undefined =>
  isSiteApi(path) ? SITE_API_METHODS : METHODS.get(path);

/** The body, or the refusal. */
async function readBody({ body }: RouteRequest): Promise<Blob | Response> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const reader = body?.getReader();
  for (let size = 0; reader;) {
    const next = await reader.read().catch(() => undefined);
    if (!next) return jsonError(400, "INVALID_REQUEST", "The body was cut off.");
    if (next.done) break;
    if ((size += next.value.length) > MAX_BODY_BYTES)
      return jsonError(413, "BODY_TOO_LARGE", "That is too large to send. The limit is 64 KiB.");
    chunks.push(Uint8Array.from(next.value));
  }
  return new Blob(chunks, { type: "application/json" });
}

/** A browser's call to `path` at the hub. It goes with the person's token and never with the site's key. */
export async function passOn(visit: Visit, path: string): Promise<Response> {
  const { request, options, url } = visit;
  const isWrite = request.method !== "GET";
  if (isWrite && !isFromOwnPage(visit))
    return jsonError(403, "ORIGIN_NOT_ALLOWED", "The Origin header must be this site's.");

  const headers = headersForHub(request, options);
  if (!headers.authorization && !headers.cookie) return unauthenticated();
  // The site API takes the hub's own cookie too, which only the browser has.
  if (!headers.authorization && isSiteApi(path))
    return jsonError(421, "SIBLING_HOST", "On this host, call the hub directly.");
  const body = isWrite ? await readBody(request) : undefined;
  if (body instanceof Response) return body;

  if (!isSiteApi(path)) {
    // The hub would open a stream, or end a session, for any site's token.
    const { status, ...answer } = await checkSession(headers, url, options);
    if (status !== "signed-in") return status === "signed-out" ? unauthenticated() : hubUnavailable();
    if (path === SESSION) return Response.json(answer, { headers: ANSWER_HEADERS });
  }
  const ownPath = isSiteApi(path) ? await atOwnSite(visit, path) : path;
  if (ownPath instanceof Response) return ownPath;

  const target = new URL(ownPath, resolveHubInternalUrl(options));
  headers["accept-language"] = request.headers.get("accept-language") ?? "";
  if (isWrite) headers.origin = url.origin;
  const response = await relay(visit, target, { method: request.method, headers, body });
  return path === LOGOUT && response.ok ? withCookies(response, clearCookie(SITE_COOKIE)) : response;
}

/** To the hub, `current` is the token's site, whichever that is. Given a name, it refuses another site's token. */
async function atOwnSite({ options, url }: Visit, path: string): Promise<string | Response> {
  try {
    const site = isBoundByKey(options) ? await slugOfKey(options) : url.hostname;
    if (site === undefined) return unauthenticated();
    return `/api/sites/${encodeURIComponent(site)}${path.slice(SITE_API.length)}${url.search}`;
  } catch (error) {
    if (error instanceof FoyerApiError) return hubUnavailable();
    throw error;
  }
}

async function relay({ request, options }: Visit, target: URL, init: RequestInit): Promise<Response> {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), resolveTimeoutMs(options));
  request.signal.addEventListener("abort", () => stop.abort());
  try {
    const answer = await fetch(target, {
      ...init,
      signal: stop.signal,
      cache: "no-store",
      redirect: "error",
    });
    // Events come for as long as the page listens, so the time limit ends with their headers.
    const isStream = target.pathname === EVENTS && answer.ok;
    const body = isStream || !answer.body ? answer.body : await answer.arrayBuffer();
    const relayed = [...answer.headers].filter(([name]) => RELAYED_HEADERS.includes(name));
    const headers = { ...Object.fromEntries(relayed), ...ANSWER_HEADERS };
    return new Response(body, { status: answer.status, headers });
  } catch {
    return hubUnavailable();
  } finally {
    clearTimeout(timer);
  }
}
