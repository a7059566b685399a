import { IDENTITY_HEADERS } from "@/lib/flows/session-checks/identity-headers";
import { braces, paragraphs, type Lines } from "./lines";
import type { GuardedHost, Plan } from "./plan";

const variableOf = (header: string): string => header.toLowerCase().replaceAll("-", "_");

function askHub({ hub }: Plan, { host }: GuardedHost, path: string): Lines {
  return [
    `proxy_pass http://${hub}${path};`,
    "proxy_pass_request_body off;",
    'proxy_set_header Content-Length "";',
    `proxy_set_header X-Forwarded-Host ${host};`,
    "proxy_set_header X-Forwarded-Method $request_method;",
    "proxy_set_header X-Forwarded-Uri $request_uri;",
    "proxy_set_header X-Forwarded-For $remote_addr;",
  ];
}

function passToApp({ upstream }: Plan, { host }: GuardedHost): Lines {
  return [
    "auth_request /_foyer_verify;",
    IDENTITY_HEADERS.map(variableOf).map((name) => `auth_request_set $foyer_${name} $upstream_http_${name};`),
    "error_page 401 403 = /_foyer_refusal;",
    "",
    `proxy_pass http://${upstream};`,
    "proxy_http_version 1.1;",
    "proxy_request_buffering off;",
    "proxy_buffering off;",
    "proxy_read_timeout 1d;",
    "proxy_set_header Upgrade $app_upgrade;",
    "proxy_set_header Connection $app_connection;",
    `proxy_set_header Host ${host};`,
    `proxy_set_header X-Forwarded-Host ${host};`,
    "proxy_set_header X-Forwarded-Proto $scheme;",
    "proxy_set_header X-Forwarded-For $remote_addr;",
    "proxy_set_header Cookie $app_cookie;",
    IDENTITY_HEADERS.map((name) => `proxy_set_header ${name} $foyer_${variableOf(name)};`),
  ];
}

function server(plan: Plan, guarded: GuardedHost): Lines {
  const { hostname, host, cookie } = guarded;
  return braces("server", [
    `listen ${plan.port}${plan.isTls ? " ssl" : ""};`,
    `server_name ${hostname};`,
    plan.isTls && [
      `ssl_certificate /etc/ssl/${hostname}.crt;`,
      `ssl_certificate_key /etc/ssl/${hostname}.key;`,
    ],
    plan.behind.length > 0 && [
      "",
      plan.behind.map((range) => `set_real_ip_from ${range};`),
      "real_ip_header X-Forwarded-For;",
      "real_ip_recursive on;",
    ],
    "",
    "# Room for any upload, and for long URLs and cookies.",
    "client_max_body_size 0;",
    "large_client_header_buffers 4 32k;",
    "proxy_buffer_size 32k;",
    "proxy_buffers 4 32k;",
    "",
    "set $app_cookie $http_cookie;",
    braces(`if ($http_cookie ~ "^(?<before>.*?)${cookie}=(.*${cookie}=)?[^;]*;? ?(?<after>.*)$")`, [
      "set $app_cookie $before$after;",
    ]),
    "",
    "# Any upgrade but one to HTTP/2, whose later requests would go unchecked.",
    'set $app_upgrade "";',
    "set $app_connection close;",
    braces('if ($http_upgrade ~* "^(?!.*(h2|http/)).")', [
      "set $app_upgrade $http_upgrade;",
      "set $app_connection upgrade;",
    ]),
    "",
    guarded.isMapped && [
      braces("location ^~ /auth/foyer/", [
        `proxy_pass http://${plan.hub};`,
        `proxy_set_header Host ${host};`,
        `proxy_set_header X-Forwarded-Host ${host};`,
        "proxy_set_header X-Forwarded-For $remote_addr;",
      ]),
      "",
    ],
    braces("location = /_foyer_verify", [
      "internal;",
      plan.publicPattern && braces(`if ($request_uri ~ "${plan.publicPattern}")`, ["return 204;"]),
      askHub(plan, guarded, "/api/verify/cors"),
    ]),
    "",
    braces("location = /_foyer_refusal", ["internal;", askHub(plan, guarded, "/api/verify/refusal")]),
    "",
    braces("location /", passToApp(plan, guarded)),
  ]);
}

export function nginxConfig(plan: Plan): string {
  return paragraphs(plan.hosts.map((guarded) => server(plan, guarded)));
}
