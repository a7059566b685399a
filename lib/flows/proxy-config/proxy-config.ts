import { caddyConfig } from "./caddy";
import { haproxyConfig } from "./haproxy";
import { nginxConfig } from "./nginx";
import { planProxy, type ProxyOptions } from "./plan";
import { traefikConfig } from "./traefik";

export const PROXIES = {
  nginx: { title: "nginx", write: nginxConfig },
  caddy: { title: "Caddy", write: caddyConfig },
  traefik: { title: "Traefik", write: traefikConfig },
  haproxy: { title: "HAProxy", write: haproxyConfig },
};
export type ProxyName = keyof typeof PROXIES;

/** The configuration with which a proxy guards an app on these hosts. docs/forward-auth.md explains it. */
export function proxyConfig(proxy: ProxyName, hostnames: string[], options: ProxyOptions): string {
  return PROXIES[proxy].write(planProxy(hostnames, options));
}
