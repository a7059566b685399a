import { IDENTITY_HEADERS } from "@/lib/flows/session-checks/identity-headers";
import { braces, paragraphs, type Lines } from "./lines";
import type { GuardedHost, Plan } from "./plan";

function site({ isTls, hub, upstream, publicPattern, behind }: Plan, guarded: GuardedHost): Lines {
  const forwarding = [
    behind.length > 0 && `trusted_proxies ${behind.join(" ")}`,
    `header_up X-Forwarded-Host ${guarded.host}`,
  ];
  return braces(isTls ? guarded.host : `http://${guarded.host}`, [
    publicPattern && `@guarded not vars_regexp {http.request.uri} "${publicPattern}"`,
    "@anonymous not header_regexp Remote-User ^[0-9a-f]",
    "@http2 header_regexp Upgrade (?i)h2|http/",
    "@hiding header_regexp Connection (?i)remote-",
    "# A route keeps the written order.",
    braces("route", [
      "request_header -Remote-*",
      "request_header -Remote_*",
      "# Caddy drops the headers that Connection names.",
      "request_header @hiding -Connection",
      "# After an upgrade to HTTP/2, later requests would go unchecked.",
      "request_header @http2 -Upgrade",
      guarded.isMapped && braces(`reverse_proxy /auth/foyer/* ${hub}`, forwarding),
      braces(`forward_auth ${publicPattern ? "@guarded " : ""}${hub}`, [
        "# The question mark drops the visitor's query.",
        "uri /api/verify/redirect/cors?",
        forwarding,
        "header_up -Upgrade",
        `copy_headers ${IDENTITY_HEADERS.join(" ")}`,
      ]),
      "request_header @anonymous -Remote-*",
      braces(`reverse_proxy ${upstream}`, [
        forwarding,
        '# An empty group, because Caddy 2.6 reads "" as no replacement at all.',
        `header_up Cookie "()${guarded.cookie}=[^;]*;? ?" "$1"`,
      ]),
    ]),
  ]);
}

export function caddyConfig(plan: Plan): string {
  return paragraphs(plan.hosts.map((guarded) => site(plan, guarded)));
}
