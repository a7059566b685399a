import { resolveHubInternalUrl, resolveSiteKey, resolveTimeoutMs, type FoyerOptions } from "../options.js";
import { callerOf, SITE_API, siteCalls, type Send } from "./calls.js";
import { fetchJson } from "./fetch-json.js";
import type { SiteApi } from "./types.js";

export async function callWithKey(
  options: FoyerOptions,
  method: string,
  path: string,
  body?: object,
): Promise<unknown> {
  return fetchJson(new URL(path, resolveHubInternalUrl(options)), {
    method,
    body,
    headers: { authorization: `Bearer ${resolveSiteKey(options)}` },
    timeoutMs: resolveTimeoutMs(options),
  });
}

/** The hub's API for this site's server. Never use it in a browser: the key would go there too. */
export function siteApi(options: FoyerOptions = {}): SiteApi {
  const send: Send = (method, path, body) => callWithKey(options, method, SITE_API + path, body);
  const call = callerOf(send);
  return { ...siteCalls(send), rotateKey: (graceSeconds) => call("POST", ["key"], { graceSeconds }) };
}
