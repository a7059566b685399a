import { IDENTITY_HEADERS } from "@/lib/flows/session-checks/identity-headers";
import { indented, paragraphs, type Lines } from "./lines";
import type { GuardedHost, Plan } from "./plan";

const mapping = (key: string, lines: Lines): Lines => [`${key}:`, indented(lines, 2)];

const service = (name: string, address: string): Lines =>
  mapping(name, mapping("loadBalancer", `servers: [{ url: "http://${address}" }]`));

/** Traefik prefers the longest rule, so the guarded router takes what the others leave. The handoff goes first. */
function routers({ isTls, publicPattern }: Plan, { hostname, label, isMapped }: GuardedHost): Lines {
  const router = (name: string, condition: string, middleware: string, to: string): Lines =>
    mapping(`${label}-${name}`, [
      `rule: "Host(\`${hostname}\`)${condition}"`,
      name === "handoff" && "priority: 100000",
      isTls && "tls: {}",
      `middlewares: [${middleware}${label}-host]`,
      `service: ${label}-${to}`,
    ]);
  return [
    isMapped && router("handoff", " && PathPrefix(`/auth/foyer/`)", "", "hub"),
    publicPattern &&
      router(
        "public",
        ` && PathRegexp(\`${publicPattern.replace("([?]|$)", "$")}\`)`,
        `${label}-anonymous, `,
        "app",
      ),
    router("guarded", "", `${label}-check, `, "app"),
  ];
}

function middlewares({ hub, publicPattern }: Plan, { host, label }: GuardedHost): Lines {
  const setHeaders = (name: string, lines: Lines): Lines =>
    mapping(`${label}-${name}`, mapping("headers", mapping("customRequestHeaders", lines)));
  return [
    mapping(
      `${label}-check`,
      mapping("forwardAuth", [
        `address: "http://${hub}/api/verify/redirect/cors"`,
        "# With true, a visitor behind a CDN could name the method and the host.",
        "trustForwardHeader: false",
        "authResponseHeadersRegex: ^Remote[-_]",
      ]),
    ),
    setHeaders("host", `X-Forwarded-Host: "${host}"`),
    publicPattern &&
      setHeaders(
        "anonymous",
        IDENTITY_HEADERS.flatMap((name) => [`${name}: ""`, `${name.replaceAll("-", "_")}: ""`]),
      ),
  ];
}

/** For the file provider. What belongs to the entry point cannot be set there, so it is given as comments. */
export function traefikConfig(plan: Plan): string {
  const { hosts, hub, upstream, behind } = plan;
  return paragraphs([
    [
      `# For the file provider of Traefik 3. Its static configuration needs an entry point on port ${plan.port} with:`,
      "#   transport.respondingTimeouts.readTimeout: 0, or an upload ends after 60 s",
      behind.length > 0 && `#   forwardedHeaders.trustedIPs: ${JSON.stringify(behind)}`,
      mapping("http", [
        mapping(
          "routers",
          hosts.map((guarded) => routers(plan, guarded)),
        ),
        mapping(
          "middlewares",
          hosts.map((guarded) => middlewares(plan, guarded)),
        ),
        mapping(
          "services",
          hosts.map(({ label, isMapped }) => [
            isMapped && service(`${label}-hub`, hub),
            service(`${label}-app`, upstream),
          ]),
        ),
      ]),
    ],
  ]);
}
