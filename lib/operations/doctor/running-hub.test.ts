import { createServer } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { seal } from "@/lib/platform/crypto/seal";
import { db } from "@/lib/platform/db/client";
import { listenOnLoopback, useHub } from "@/test/hub";
import { diagnoseRunningHub } from "./running-hub";
import { checkMappedOrigin } from "./site-hosts";

const hub = useHub();

async function findings(check: string) {
  return (await diagnoseRunningHub()).filter((finding) => finding.check === check);
}

async function serve(listener: Parameters<typeof createServer>[1]) {
  const server = createServer(listener);
  onTestFinished(() => server.close().closeAllConnections());
  return listenOnLoopback(server);
}

describe("a running hub", () => {
  it("finds no error in sound settings, and gives a fix with everything that is not ok", async () => {
    const all = await diagnoseRunningHub();
    expect(all.filter(({ level }) => level === "error")).toEqual([]);
    expect(all.filter(({ level, fix }) => level !== "ok" && !fix)).toEqual([]);
    expect(all.filter(({ level }) => level === "ok").map(({ check }) => check)).toEqual(
      expect.arrayContaining([
        "google",
        "apple",
        "smtp",
        "database",
        "migrations",
        "change notices",
        "clock",
      ]),
    );
  });

  it("says when the network has no admin", async () => {
    expect(await findings("admin")).toMatchObject([{ level: "warning" }]);
    const { user } = await hub.signedIn();
    await db().user.update({ where: { id: user.id }, data: { isNetworkAdmin: true } });
    expect(await findings("admin")).toMatchObject([{ level: "ok" }]);
  });

  it("counts stored secrets that need an older secret, and those that none opens", async () => {
    const { user } = await hub.signedIn();
    await db().totp.create({ data: { userId: user.id, sealedSecret: await seal("totp-secret", "ABC") } });
    const next = "f3a9c1d27be84605a1b2c3d4e5f60718";

    hub.configure({ FOYER_SECRET: `${next},${hub.environment.FOYER_SECRET}` });
    expect((await findings("secret")).at(-1)).toMatchObject({
      level: "warning",
      cause: expect.stringContaining("older FOYER_SECRET: 1"),
    });
    hub.configure({ FOYER_SECRET: next });
    expect((await findings("secret")).at(-1)?.cause).toContain("no FOYER_SECRET opens: 1");
  });

  it("reads the clock off a provider's answer, and reports a key endpoint that fails", async () => {
    const port = await serve((request, response) => {
      const date = new Date(Date.now() + 600_000).toUTCString();
      if (request.url === "/auth/keys") response.writeHead(200, { date }).end('{"keys":[{"kid":"a"}]}');
      else response.writeHead(503).end();
    });
    hub.configure({ FOYER_SIMULATOR_URL: `http://127.0.0.1:${port}` });
    const errors = (await diagnoseRunningHub()).filter(({ level }) => level === "error");
    expect(errors.map(({ cause }) => cause)).toEqual([
      expect.stringContaining("answered 503"),
      expect.stringMatching(/^The clock is (59\d|600) s behind the Apple simulator's/),
      expect.stringMatching(/Microsoft.*answered 503/),
      expect.stringMatching(/GitHub.*answered 503/),
    ]);
  });

  it("still reports the rest when a server never answers", async () => {
    hub.configure({ FOYER_SIMULATOR_URL: `http://127.0.0.1:${await serve(() => undefined)}` });
    const all = await diagnoseRunningHub();
    expect(all).toContainEqual(
      expect.objectContaining({ check: "google", cause: expect.stringContaining("5 s") }),
    );
    expect(all).toContainEqual(expect.objectContaining({ check: "database", level: "ok" }));
  });

  it("asks nobody about a simulated network's hosts", async () => {
    const hosts = ["shop.example.test", "links.localhost"].map((host) => ({ host }));
    await db().site.create({ data: { slug: "shop", name: "Shop", hosts: { create: hosts } } });
    await expect
      .poll(async () => (await findings("sites")).map(({ level, cause }) => `${level} ${cause}`))
      .toEqual([
        expect.stringMatching(/^unknown links.localhost is on this machine/),
        expect.stringMatching(/^unknown shop.example.test was not checked/),
      ]);
  });
});

describe("a mapped site", () => {
  it.each([
    ["leads to the hub", 302, "https://id.example.test/auth/handoff?challenge=x", "ok"],
    ["sends people to another hub", 302, "https://id.other.test/auth/handoff", "error"],
    ["answers 404", 404, "", "error"],
  ])("that %s is reported so", async (cause, status, location, level) => {
    const port = await serve((request, response) =>
      response.writeHead(request.url === "/auth/foyer/start" ? status : 500, { location }).end(),
    );
    const finding = await checkMappedOrigin(
      new URL(`http://links.localhost:${port}`),
      AbortSignal.timeout(30_000),
    );
    expect(finding).toMatchObject({ level, cause: expect.stringContaining(cause) });
  });
});
