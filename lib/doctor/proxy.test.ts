import { createServer, request, type IncomingHttpHeaders } from "node:http";
import { expect, it, onTestFinished } from "vitest";
import type { Environment } from "@/lib/config/environment";
import { freePort } from "@/lib/process/listen";
import { listenOnLoopback, useHub } from "@/test/hub";
import { checkProxy } from "./proxy";
import { ECHO_PASS_HEADER, ECHO_PATH } from "./request-echo";

const hub = useHub();

async function check(port: number, settings: Environment = {}) {
  hub.configure({
    FOYER_ORIGIN: `http://id.foyer.localhost:${port}`,
    FOYER_COOKIE_DOMAIN: "foyer.localhost",
    FOYER_TRUSTED_PROXIES: "127.0.0.1",
    ...settings,
  });
  const findings = await checkProxy(
    { environment: {}, refused: new Set(), offline: true },
    AbortSignal.timeout(30_000),
  );
  return findings.map(({ level, cause, fix }) => `${level} ${cause} ${fix ?? ""}`);
}

/** A well set up proxy, but for `faults`. */
function proxyWith(faults: IncomingHttpHeaders) {
  const server = createServer((incoming, response) => {
    const proper = { "x-forwarded-for": "127.0.0.9", "x-forwarded-host": incoming.headers.host };
    const headers = Object.fromEntries(
      Object.entries({ ...incoming.headers, ...proper, ...faults }).filter(([, value]) => value),
    );
    request({ host: "127.0.0.1", port: hub.port, path: incoming.url, headers, agent: false }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!)),
    ).end();
  });
  onTestFinished(() => void server.close());
  return listenOnLoopback(server);
}

it.each<[string, IncomingHttpHeaders, RegExp]>([
  ["is set up well", {}, /^ok .*the proxy passes on/],
  ["drops the visitor's address", { "x-forwarded-for": "" }, /^error .*X-Forwarded-For/],
  ["believes the visitor's own address", { "x-forwarded-for": "192.0.2.1" }, /^error .*X-Forwarded-For/],
  [
    "believes the visitor's own host",
    { "x-forwarded-host": "claimed.invalid" },
    /^warning .*X-Forwarded-Host/,
  ],
  ["loses the host", { host: "127.0.0.1", "x-forwarded-host": "" }, /^error .*Host header/],
  [
    "leads to a hub that cannot open the pass",
    { [ECHO_PASS_HEADER]: "other" },
    /^error .*another FOYER_SECRET/,
  ],
])("tells a proxy that %s", async (_name, faults, finding) => {
  expect(await check(await proxyWith(faults))).toEqual([expect.stringMatching(finding)]);
});

it("names the address of a proxy that is not trusted", async () => {
  expect(await check(await proxyWith({}), { FOYER_TRUSTED_PROXIES: "" })).toEqual([
    expect.stringMatching(/^error .*Add 127.0.0.1 to FOYER_TRUSTED_PROXIES/),
  ]);
});

it("tells a hub with no proxy from one that is not running", async () => {
  expect(await check(hub.port)).toEqual([expect.stringMatching(/^ok .*no proxy/)]);
  expect(await check(await freePort())).toEqual([expect.stringMatching(/^warning .*ECONNREFUSED/)]);
});

it("echoes nothing to someone without the secret", async () => {
  const reply = await hub.app().get(ECHO_PATH);
  expect([reply.status, Object.keys(reply.json)]).toEqual([401, ["error"]]);
});
