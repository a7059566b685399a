import { z } from "zod";
import { config } from "@/lib/platform/config/config";
import { unseal } from "@/lib/platform/crypto/seal";
import { shortUserAgent, type Browser } from "@/lib/platform/http/client";
import { cookieValues } from "@/lib/platform/http/cookies";
import { FoyerError } from "@/lib/platform/http/errors";
import { addressBlock } from "@/lib/platform/http/forwarding";
import { noteActivity } from "./activity";
import { reaches, type Audience } from "./audience";
import { sessionCache } from "./cache";
import { HUB_COOKIE, NETWORK_COOKIE } from "./cookies";
import { isCurrent, loadSession, type ActiveSession } from "./load";

/** What a request offers as evidence of a session. */
export interface Credentials {
  cookie?: string | null;
  authorization?: string | null;
  userAgent?: string | null;
  /** A function, because working it out costs more than a cached check and is rarely needed. */
  address: () => string;
}

const BEARER = /^Bearer +(foyer_[a-z]{2}_[\w-]{43})$/i;
// Each unknown one costs a decryption. With more, nobody is signed in: the one left unread might be another user's.
const MAX_NETWORK_COOKIES = 16;
const sealedToken = z.string();

export function browserCredentials(browser: Browser, authorization?: string | null): Credentials {
  return {
    cookie: browser.cookies.header,
    authorization,
    userAgent: browser.userAgent,
    address: () => browser.address,
  };
}

async function loadCurrent(token: string | undefined): Promise<ActiveSession | undefined> {
  const session = token === undefined ? undefined : await loadSession(token);
  return session && isCurrent(session) ? session : undefined;
}

async function byCookie(kind: "network" | "hub", sealed: string): Promise<ActiveSession | undefined> {
  const cache = sessionCache();
  const cached = cache.get(sealed);
  if (cached) return cached.tokenKind === kind ? cached : undefined;
  const token = await unseal(`${kind}-cookie`, sealed, sealedToken);
  const session = token === undefined ? undefined : await cache.fill(sealed, () => loadCurrent(token));
  return session?.tokenKind === kind ? session : undefined;
}

export function isBearer(authorization: string | null | undefined): authorization is string {
  return typeof authorization === "string" && /^Bearer\b/i.test(authorization);
}

/** A site's pages may send a bearer token of the site's own, which says nothing about who is signed in here. */
export function presentsOurToken(authorization: string | null | undefined): authorization is string {
  return typeof authorization === "string" && /^Bearer +foyer_[a-z]{2}_/i.test(authorization);
}

export function bearerToken(authorization: string): string | undefined {
  return BEARER.exec(authorization)?.[1];
}

async function byBearer(authorization: string): Promise<ActiveSession | undefined> {
  const token = bearerToken(authorization);
  if (!token) return undefined;
  const cache = sessionCache();
  return cache.get(token) ?? cache.fill(token, () => loadCurrent(token));
}

/** Every live session among the network cookies. There can be several: a sibling may have planted one. */
async function networkSessions(cookies: string[]): Promise<ActiveSession[]> {
  const sessions: ActiveSession[] = [];
  for (const sealed of new Set(cookies)) {
    const session = await byCookie("network", sealed);
    if (session) sessions.push(session);
  }
  return sessions;
}

function isWhereItBegan(session: ActiveSession, credentials: Credentials): boolean {
  if (session.tokenKind === "access" || session.tokenKind === "app_site") return true;
  const { FOYER_SESSION_BIND_USER_AGENT: bindsAgent, FOYER_SESSION_BIND_ADDRESS: bindsAddress } = config();
  if (bindsAgent && shortUserAgent(credentials.userAgent) !== session.userAgent) return false;
  return !bindsAddress || addressBlock(credentials.address()) === addressBlock(session.address);
}

async function byNetworkCookies(header: string | null | undefined): Promise<ActiveSession | undefined> {
  const cookies = cookieValues(header, NETWORK_COOKIE);
  if (cookies.length > MAX_NETWORK_COOKIES) return undefined;
  const [first, ...others] = await networkSessions(cookies);
  // Nothing tells a planted cookie from the real one, so cookies of two users sign in neither.
  return others.every((other) => other.user.id === first?.user.id) ? first : undefined;
}

/** Who is asking, without counting as activity. A bearer token of ours decides alone when there is one. */
export async function peekSession(
  credentials: Credentials,
  audience: Audience,
): Promise<ActiveSession | undefined> {
  const { authorization, cookie } = credentials;
  const session = await (presentsOurToken(authorization)
    ? byBearer(authorization)
    : byNetworkCookies(cookie));
  return session && reaches(session, audience) && isWhereItBegan(session, credentials) ? session : undefined;
}

export async function checkSession(
  credentials: Credentials,
  audience: Audience,
): Promise<ActiveSession | undefined> {
  const session = await peekSession(credentials, audience);
  if (session) noteActivity(session);
  return session;
}

/** For a request that is let off the checks on cookies because it has a bearer header, whoever's token that holds. */
export async function requireBearerSession(
  caller: Browser,
  authorization: string | null,
  audience: Audience,
): Promise<ActiveSession> {
  const session = await checkSession(
    { ...browserCredentials(caller, authorization), cookie: undefined },
    audience,
  );
  if (!session) throw new FoyerError("UNAUTHENTICATED");
  return session;
}

/** `checkSession` without waiting, for the usual request: one credential, seen before. Nothing means "ask".
 * It names no audience, so it serves only to find an answer that this very token was given before. */
export function checkCachedSession(credentials: Credentials): ActiveSession | undefined {
  const { authorization, cookie } = credentials;
  const hasBearer = presentsOurToken(authorization);
  const offered = hasBearer ? BEARER.exec(authorization)?.slice(1) : cookieValues(cookie, NETWORK_COOKIE);
  const session = offered?.length === 1 ? sessionCache().get(offered[0] ?? "") : undefined;
  if (!session || !(hasBearer || session.tokenKind === "network") || !isWhereItBegan(session, credentials))
    return undefined;
  noteActivity(session);
  return session;
}

function byHubCookie(browser: Browser): Promise<ActiveSession | undefined> {
  return byCookie("hub", browser.cookies.get(HUB_COOKIE) ?? "");
}

/** The session of a browser that holds both cookies, which anything about the account requires. */
export async function checkHubSession(browser: Browser): Promise<ActiveSession | undefined> {
  const session = await byHubCookie(browser);
  if (!session) return undefined;
  const credentials = browserCredentials(browser);
  const onNetwork = await checkSession(credentials, "own-site");
  const isOnePerson = onNetwork?.user.id === session.user.id;
  return isOnePerson && reaches(session, "account") && isWhereItBegan(session, credentials)
    ? session
    : undefined;
}

export async function requireHubSession(browser: Browser): Promise<ActiveSession> {
  const session = await checkHubSession(browser);
  if (!session) throw new FoyerError("UNAUTHENTICATED");
  return session;
}

export function isRecent(session: ActiveSession): boolean {
  return Date.now() - session.createdAt < config().FOYER_RECENT_SIGN_IN;
}

/** For changes that someone at an unattended computer must not make. A sign-in by any method counts. */
export async function requireRecentSession(browser: Browser): Promise<ActiveSession> {
  const session = await requireHubSession(browser);
  if (!isRecent(session)) throw new FoyerError("RECENT_SIGN_IN_REQUIRED");
  return session;
}

/** Everything that this browser's cookies could open, for a sign-in to replace or a sign-out to end. */
export async function sessionIdsHeldBy(browser: Browser): Promise<string[]> {
  const cookies = cookieValues(browser.cookies.header, NETWORK_COOKIE);
  const sessions = [...(await networkSessions(cookies)), await byHubCookie(browser)];
  return [...new Set(sessions.flatMap((session) => session?.id ?? []))];
}
