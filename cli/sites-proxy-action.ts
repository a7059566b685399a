import { config } from "@/lib/platform/config/config";
import { FoyerError } from "@/lib/platform/http/errors";
import { hostnameOf, HUB_SITE_ID, sites } from "@/lib/domain/network/directory";
import { kindOfHost } from "@/lib/domain/network/hosts";
import { proxyOptionsSchema } from "@/lib/flows/proxy-config/plan";
import { proxyConfig, type ProxyName } from "@/lib/flows/proxy-config/proxy-config";
import { parseOptions } from "./arguments";
import type { Outcome } from "./hub-command";

/** Beside the output, so that it does not end up in the file. */
const remind = (text: string): void => console.error(text);

function hostsOf(siteName: string): string[] {
  const hostname = hostnameOf(siteName) ?? "";
  if (!sites().find(siteName) && kindOfHost(hostname) === "sibling") {
    remind(`${hostname} is not registered, so anyone with an account will be let in.`);
    return [hostname];
  }
  const site = sites().require(siteName);
  if (site.id === HUB_SITE_ID)
    throw new FoyerError("INVALID_REQUEST", {
      reason: "The hub needs no guard. docs/deployment.md has its proxy.",
    });
  return site.hosts;
}

export function printProxyConfig(siteName: string, { for: proxy, ...given }: { for: ProxyName }): Outcome {
  const options = parseOptions(proxyOptionsSchema, given);
  const hosts = hostsOf(siteName);
  if (config().FOYER_TRUSTED_PROXIES.length === 0)
    remind("Add the proxy's address to FOYER_TRUSTED_PROXIES, or the hub will refuse everyone.");
  // These two pass the whole chain of addresses on, where the others settle the visitor's themselves.
  if (options.behind.length > 0 && (proxy === "caddy" || proxy === "traefik"))
    remind(`FOYER_TRUSTED_PROXIES must also list ${options.behind.join(",")}.`);
  const text = proxyConfig(proxy, hosts, options);
  return { value: { proxy, hosts, config: text }, text };
}
