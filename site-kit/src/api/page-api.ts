import { OWN_ROUTES } from "../hub-pages.js";
import { resolveHubOrigin, resolveMapped, resolveTimeoutMs, type FoyerOptions } from "../options.js";
import { hasFields, isString } from "../shapes.js";
import { callerOf, SITE_API, siteCalls, type Send } from "./calls.js";
import { fetchJson, hasCode } from "./fetch-json.js";
import type { PageApi } from "./types.js";

export type PageApiOptions = Pick<FoyerOptions, "hubOrigin" | "mapped" | "timeoutMs">;

const isCsrfAnswer = hasFields<{ csrfToken: string }>({ csrfToken: isString });

/** The hub's API for a page in a browser: directly from a sibling, through its own server from a mapped host. */
export function pageApi(options: PageApiOptions): PageApi {
  const hub = resolveHubOrigin(options);
  const common = { timeoutMs: resolveTimeoutMs(options), credentials: "include" } as const;

  // Fetched for each write, because a sign-in in another tab changes it.
  async function csrfHeaders(): Promise<Record<string, string>> {
    const answer = await fetchJson(new URL("/api/csrf", hub), { ...common, method: "GET" });
    return isCsrfAnswer(answer) ? { "x-csrf-token": answer.csrfToken } : {};
  }

  const directly: Send = async (method, path, body) => {
    const headers = method === "GET" ? {} : await csrfHeaders();
    return fetchJson(new URL(SITE_API + path, hub), { ...common, method, body, headers });
  };

  const throughSite: Send = (method, path, body) =>
    fetchJson(OWN_ROUTES + SITE_API.slice(1) + path, { ...common, method, body }).catch((error: unknown) => {
      if (hasCode(error, "SIBLING_HOST")) return directly(method, path, body);
      throw error;
    });

  const send = resolveMapped(options) ? throughSite : directly;
  const call = callerOf(send);
  return {
    ...siteCalls(send),
    me: () => call("GET", ["me"]),
    join: () => call("POST", ["join"]),
    leave: () => call("POST", ["leave"]),
  };
}
