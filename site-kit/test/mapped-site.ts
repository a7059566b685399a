import type { RequestListener } from "node:http";
import { text } from "node:stream/consumers";
import { handleFoyerRoute } from "../src/index.js";
import { ANSWER, answering, COOKIE, startFakeHub } from "./fake-hub.js";

export const SITE = "https://example.link";
/** A further host of the same site. */
export const SIBLING = "https://links.example.test";
export const KEY = "foyer_sk_secret";
export const TOKEN = "foyer_st_good";
export const SITE_COOKIE = `__Host-foyer-site=${TOKEN}`;

type Routes = Record<string, RequestListener>;
type Fields = Record<string, string>;

const MEMBER_ANSWER = {
  ...ANSWER,
  membership: { site: "links", role: "subscriber", capabilities: ["read"], teams: [] },
};

const WORKING: Routes = {
  "/api/sites/current": answering(200, { slug: "links", hosts: ["example.link"] }),
  "/api/handoff": answering(200, { token: TOKEN, returnTo: `${SITE}/bio?a=1#b`, maxAgeSeconds: 60 }),
  "/api/auth/logout": (_request, response) => response.writeHead(204).end(),
  "/api/session": (request, response) => {
    const isKnown = request.headers.authorization === `Bearer ${TOKEN}` || request.headers.cookie === COOKIE;
    (isKnown ? answering(200, MEMBER_ANSWER) : answering(401))(request, response);
  },
};

export const refusing = (status: number, code: string): RequestListener =>
  answering(status, { error: { code, message: code } });

interface MappedSite extends Pick<Awaited<ReturnType<typeof startFakeHub>>, "calls"> {
  options: { hubOrigin: string; hubInternalUrl: string; mapped: true; siteKey: string };
  /** What the hub was sent, in the order of `calls`. */
  bodies: string[];
  /** Calls a route below /auth/foyer/. */
  call: (route: string, headers?: Fields, method?: string, body?: string) => Promise<Response>;
}

/** The kit's routes before a hub that works, apart from these paths. */
export async function startMappedSite(routes: Routes = {}, origin = SITE): Promise<MappedSite> {
  const bodies: string[] = [];
  const hub = await startFakeHub((request, response) => {
    const [path = ""] = (request.url ?? "").split("?");
    void text(request).then((body) => {
      bodies.push(body);
      (routes[path] ?? WORKING[path] ?? answering(200))(request, response);
    });
  });
  const options = { ...hub.options, mapped: true as const, siteKey: KEY };
  return {
    options,
    bodies,
    calls: hub.calls,
    call: (route, headers, method, body) =>
      handleFoyerRoute(new Request(`${origin}/auth/foyer/${route}`, { headers, method, body }), options),
  };
}

/** The Cookie header of a browser that has received this response. */
export function cookiesFrom(response: Response): string {
  return response.headers
    .getSetCookie()
    .map((line) => line.split(";")[0])
    .join("; ");
}

export const locationOf = (response: Response): URL => new URL(response.headers.get("location") ?? "");
