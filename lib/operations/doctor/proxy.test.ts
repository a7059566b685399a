import { createServer, request, type IncomingHttpHeaders } from "node:http";
import { expect, it, onTestFinished } from "vitest";
import { freePorts } from "@/e2e/support/program";
import type { Environment } from "@/lib/platform/config/environment";
import { db } from "@/lib/platform/db/client";
import { freePort } from "@/lib/platform/process/listen";
import { listenOnLoopback, useHub } from "@/test/hub";
import { isSkipped, runProgram } from "@/test/proxies/programs";
import { checkProxy } from "./proxy";
import { checkVisitorAddresses } from "./proxy-in-front";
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

it.each<[string, IncomingHttpHeaders, RegExp]>([
  [
    "is not trusted",
    { "x-forwarded-for": "192.0.2.1, 198.51.100.7, 203.0.113.5" },
    /^error .*Add 203.0.113.5, or the range/,
  ],
  [
    "states another visitor than the hub sees",
    { "x-forwarded-for": "203.0.113.5", "cf-connecting-ip": "198.51.100.7" },
    /^error .*203.0.113.5 is taken for the visitor.*set_real_ip_from/,
  ],
  [
    "hides the visitor behind an inner address",
    { "x-forwarded-for": "10.0.0.5" },
    /^warning .*from 10.0.0.5/,
  ],
  ["is named to the proxy", { "x-forwarded-for": "198.51.100.7", "cf-connecting-ip": "198.51.100.7" }, /^ok/],
  ["is trusted", { "x-forwarded-for": "192.0.2.1, 198.51.100.7, 127.0.0.1" }, /^ok/],
])("tells a CDN or load balancer that %s", async (_name, faults, finding) => {
  expect(await check(await proxyWith(faults))).toEqual([expect.stringMatching(finding)]);
});

it.runIf(process.platform === "linux" && !isSkipped("nginx")).each([
  ["", /^warning .*from 127.0.0.1.*set_real_ip_from/],
  ["set_real_ip_from 127.0.0.1; real_ip_header X-Forwarded-For; real_ip_recursive on;", /^ok/],
])("judges a real nginx behind a load balancer, with %j", async (lines, finding) => {
  const [front, inner] = [await freePorts(), await freePorts()];
  const server = (port: number, to: number, forwardedFor: string, more = "") =>
    `server { listen ${port}; ${more} location / { proxy_pass http://127.0.0.1:${to}; proxy_set_header Host $http_host;
     proxy_set_header X-Forwarded-Host $http_host; proxy_set_header X-Forwarded-For ${forwardedFor}; } }`;
  const both =
    server(inner, hub.port, "$remote_addr", lines) + server(front, inner, "$proxy_add_x_forwarded_for");
  onTestFinished((await runProgram("nginx", both, front)).stop);
  expect(await check(front)).toEqual([expect.stringMatching(finding)]);
});

it("notices when many people have all signed in from one address", async () => {
  for (let count = 0; count < 10; count++) {
    expect(await checkVisitorAddresses()).toEqual([]);
    await hub.signedIn();
    await db().session.updateMany({ data: { address: "203.0.113.5" } });
  }
  expect(await checkVisitorAddresses()).toMatchObject([
    { level: "warning", cause: expect.stringContaining("10 people all signed in from 203.0.113.5") },
  ]);
  await db().session.update({
    where: { id: (await db().session.findFirstOrThrow()).id },
    data: { address: "203.0.113.6" },
  });
  expect(await checkVisitorAddresses()).toEqual([]);
});
