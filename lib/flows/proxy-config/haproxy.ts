import path from "node:path";
import { packageRoot } from "@/lib/platform/process/package-root";
import { indented, paragraphs, type Lines } from "./lines";
import type { GuardedHost, Plan } from "./plan";

const section = (head: string, lines: Lines): Lines => [head, indented(lines)];

const BACKEND_BASICS = ["mode http", "timeout connect 5s"];

function frontend({ hosts, port, isTls, behind }: Plan): Lines {
  const certificates = hosts.map(({ hostname }) => ` crt /etc/ssl/${hostname}.pem`).join("");
  return section(`frontend foyer_${port}`, [
    "mode http",
    `bind :${port}${isTls ? ` ssl${certificates}` : ""}`,
    "timeout client 1d",
    "timeout http-request 30s",
    behind.length > 0 && `http-request set-src req.hdr_ip(X-Forwarded-For,-1) if { src ${behind.join(" ")} }`,
    "http-request set-header X-Forwarded-For %[src]",
    `http-request set-header X-Forwarded-Proto ${isTls ? "https" : "http"}`,
    hosts.map(({ hostname, label, isMapped }) => {
      const isHost = `{ req.hdr(host),field(1,:) -i ${hostname} }`;
      return [
        isMapped && `use_backend ${label}_hub if ${isHost} { path_beg /auth/foyer/ }`,
        `use_backend ${label}_app if ${isHost}`,
      ];
    }),
  ]);
}

function backends({ hub, upstream, publicPattern }: Plan, { host, label, cookie }: GuardedHost): Lines[] {
  const nameHost = [
    `http-request set-header Host ${host}`,
    `http-request set-header X-Forwarded-Host ${host}`,
  ];
  return [
    section(`backend ${label}_hub`, [BACKEND_BASICS, "timeout server 30s", nameHost, `server hub ${hub}`]),
    section(`backend ${label}_app`, [
      BACKEND_BASICS,
      "timeout server 1d",
      nameHost,
      "http-request del-header ^remote[-_] -m reg",
      "# After an upgrade to HTTP/2, later requests would go unchecked.",
      "http-request del-header Upgrade if { req.hdr(upgrade) -i -m sub h2 http/ }",
      publicPattern &&
        `http-request set-var(txn.foyer_passed) bool(true) if { pathq -m reg '${publicPattern}' }`,
      `http-request lua.foyer-check ${label}_hub unless { var(txn.foyer_passed) -m bool }`,
      "# HAProxy carries on after a script that fails.",
      "http-request deny deny_status 502 unless { var(txn.foyer_passed) -m bool }",
      `http-request lua.foyer-hide-cookie ${cookie}`,
      `server app ${upstream}`,
    ]),
  ];
}

export function haproxyConfig(plan: Plan): string {
  const script = path.join(/* turbopackIgnore: true */ packageRoot(), "public", "haproxy.lua");
  return paragraphs([
    [
      "# A port has one frontend. For a further site, add only its certificates, use_backend lines and backends.",
      section("global", [
        "# HAProxy has no forward auth of its own. On another machine, copy this file there.",
        `lua-load "${script.replace(/["\\$]/g, "\\$&")}"`,
        "# Room for long URLs and cookies.",
        "tune.bufsize 65536",
      ]),
    ],
    frontend(plan),
    ...plan.hosts.flatMap((guarded) => backends(plan, guarded)),
  ]);
}
