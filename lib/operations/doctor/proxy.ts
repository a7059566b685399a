import { config } from "@/lib/platform/config/config";
import {
  isSound,
  mayReach,
  skippedForSettings,
  skippedOffline,
  type Examination,
} from "@/lib/platform/config/examination";
import { codeOf, findingsOf, type Finding } from "@/lib/platform/config/finding";
import { isCertificateFailure, probe, type ProbeAnswer } from "./probe";
import { judgeFrontProxy } from "./proxy-in-front";
import { ECHO_PASS_HEADER, ECHO_PATH, echoSchema, makeEchoPass, type Echo } from "./request-echo";

const { ok, warning, error } = findingsOf("proxy");

// What a visitor might claim. Both are reserved for examples, and are only ever sent as header values.
const CLAIMED_ADDRESS = "192.0.2.1";
const CLAIMED_HOST = "claimed.invalid";

/** Requests the hub at its public origin, and looks at what arrives. */
export async function checkProxy(examination: Examination, signal: AbortSignal): Promise<Finding[]> {
  const { FOYER_ORIGIN: hub, FOYER_TRUSTED_PROXIES: trusted, HOST, PORT } = config();
  const findings: Finding[] = [];
  if (trusted.some(([, bits]) => bits === 0)) {
    findings.push(
      error(
        "FOYER_TRUSTED_PROXIES holds every address, so visitors can choose their own and dodge rate limits.",
        "List only your proxies' addresses.",
      ),
    );
  }
  if (!isSound(examination, "FOYER_ORIGIN", "FOYER_SECRET")) {
    return [...findings, skippedForSettings("proxy", "The way to the hub")];
  }
  if (!mayReach(examination, hub.hostname)) {
    if (hub.protocol === "https:" && trusted.length === 0)
      findings.push(untrusted(warning, "the proxy's address"));
    return [...findings, skippedOffline("proxy", hub.origin)];
  }

  const pointProxy = `Start the hub, and have ${hub.origin} lead to ${HOST}:${PORT}.`;
  let answer: ProbeAnswer;
  try {
    answer = await probe(new URL(ECHO_PATH, hub), signal, {
      [ECHO_PASS_HEADER]: await makeEchoPass(),
      "x-forwarded-for": CLAIMED_ADDRESS,
      "x-forwarded-host": CLAIMED_HOST,
    });
  } catch (failure) {
    const code = codeOf(failure);
    return [
      ...findings,
      isCertificateFailure(code)
        ? error(
            `TLS fails at ${hub.origin} (${code}).`,
            `Give the proxy a valid certificate chain for ${hub.hostname}.`,
          )
        : warning(
            `${hub.origin} cannot be reached from here (${code}), so its headers were not checked.`,
            pointProxy,
          ),
    ];
  }

  const echo = answer.status === 200 ? readEcho(answer.body) : undefined;
  if (echo) return [...findings, ...judge(echo, hub, answer.localAddress)];
  return [
    ...findings,
    answer.status === 401 && answer.body.includes("UNAUTHENTICATED")
      ? error(
          `The hub at ${hub.origin} has another FOYER_SECRET than these settings.`,
          "Restart it if the secret has changed. Otherwise check that the origin leads to this hub.",
        )
      : warning(`${hub.origin} answers ${answer.status}, and not as foyer start does.`, pointProxy),
  ];
}

function readEcho(body: string): Echo | undefined {
  try {
    return echoSchema.parse(JSON.parse(body));
  } catch {
    return undefined;
  }
}

function untrusted(level: typeof error, address: string): Finding {
  return level(
    "The proxy is not in FOYER_TRUSTED_PROXIES, so all visitors share its address and its rate limits.",
    `Add ${address} to FOYER_TRUSTED_PROXIES.`,
  );
}

function judge(echo: Echo, hub: URL, ownAddress?: string): Finding[] {
  const { address, isProxyTrusted, host, forwardedFor, forwardedHost } = echo;
  const isUntouched = forwardedFor === CLAIMED_ADDRESS && forwardedHost === CLAIMED_HOST && host === hub.host;
  // The hub speaks no TLS, so an https origin always has a proxy.
  if (isUntouched && hub.protocol === "http:") return [ok(`${hub.origin} leads to this hub, with no proxy.`)];

  const findings = isProxyTrusted ? [] : [untrusted(error, address)];
  if (!forwardedFor || forwardedFor === CLAIMED_ADDRESS) {
    findings.push(
      error(
        "The proxy does not put the visitor's address in X-Forwarded-For, so rate limits cannot tell visitors apart.",
        "Have it set the header. For nginx: proxy_set_header X-Forwarded-For $remote_addr;",
      ),
    );
  } else if (isProxyTrusted) {
    const hops = forwardedFor.split(",").filter((hop) => hop.trim() !== CLAIMED_ADDRESS);
    findings.push(...judgeFrontProxy(hops, echo.cdnVisitor, ownAddress));
  }
  const firstForwarded = forwardedHost?.split(",")[0]?.trim();
  if (firstForwarded === CLAIMED_HOST) {
    findings.push(
      warning(
        "The proxy passes on a visitor's own X-Forwarded-Host.",
        "Have it overwrite the header. For nginx: proxy_set_header X-Forwarded-Host $http_host;",
      ),
    );
  }
  const believed = (isProxyTrusted && firstForwarded !== CLAIMED_HOST && firstForwarded) || host;
  if (URL.parse(`http://${believed}`)?.hostname !== hub.hostname) {
    findings.push(
      error(
        `The proxy does not pass on the host ${hub.hostname}, so the hub takes its own pages for another site's.`,
        "Have it keep the Host header. For nginx: proxy_set_header Host $http_host;",
      ),
    );
  }
  return findings.length > 0
    ? findings
    : [ok(`${hub.origin} leads to this hub, and the proxy passes on the host and the visitor's address.`)];
}
