import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, request, type IncomingMessage } from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Environment } from "@/lib/platform/config/environment";
import { migrate, readMigrations } from "@/lib/platform/db/migrate";
import { withClient } from "@/lib/platform/db/open";
import { freePort } from "@/lib/platform/process/listen";
import { Client } from "@/test/client";
import { foyer, READY, scratchFolder } from "@/test/command";
import { createDatabase } from "@/test/database";
import { HUB, listenOnLoopback, useHub } from "@/test/hub";

const hub = useHub();

async function start(settings: Environment = {}, cwd = scratchFolder()) {
  const port = await freePort();
  const env = { ...hub.environment, PORT: String(port), FOYER_LOG_LEVEL: "info", ...settings };
  return { port, command: foyer(["start"], { cwd, env }) };
}

describe("foyer start", { timeout: 120_000 }, () => {
  it("finishes a request in flight and ends an event stream on SIGTERM, and prints only JSON", async () => {
    const browser = await hub.signedIn();
    const { port, command } = await start();
    await command.printed(READY);
    expect((await new Client(port, HUB).get("/login")).status).toBe(200);
    const open = (method: string, path: string, headers: object) =>
      request({ host: "127.0.0.1", port, method, path, headers: { host: new URL(HUB).host, ...headers } });

    const [stream] = await once(
      open("GET", "/api/events", { cookie: browser.cookieHeader }).end(),
      "response",
    );
    const streamed = text(stream);
    const inFlight = open("POST", "/api/auth/password/signin", {
      "content-type": "application/json",
      expect: "100-continue",
    });
    await once(inFlight, "continue");

    command.child.kill("SIGTERM");
    await command.printed(/"msg":"draining"/);
    expect(await streamed).toContain("event: ready");
    await expect(new Client(port, HUB).get("/healthz")).rejects.toThrow("ECONNREFUSED");
    inFlight.end(JSON.stringify({ login: "nobody@example.test", password: "not the password" }));
    const [answer] = (await once(inFlight, "response")) as [IncomingMessage];
    expect(await text(answer)).toContain("INVALID_CREDENTIALS");

    const { code, stdout, stderr } = await command.ended;
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    for (const line of stdout.trim().split("\n")) expect(JSON.parse(line)).toHaveProperty("level");
  });

  it.runIf(process.platform === "linux")("reads a UTF-16 .env, and loads no compiler", async () => {
    const cwd = scratchFolder();
    writeFileSync(path.join(cwd, ".env"), Buffer.from('export FOYER_NAME = "Café $HOME" \r\n', "utf16le"));
    const { port, command } = await start({ FOYER_NAME: undefined }, cwd);
    await command.printed(READY);
    expect((await new Client(port, HUB).get("/login")).text).toContain("Café $HOME");
    expect(readFileSync(`/proc/${command.child.pid}/maps`, "utf8")).not.toContain("swc");
  });

  it("refuses a database that a newer version wrote, in one plain sentence", async () => {
    const url = await createDatabase();
    await withClient(url, (client) =>
      migrate(client, [...readMigrations(), { name: "9_next", sql: "SELECT" }]),
    );
    const { code, stderr } = await (await start({ DATABASE_URL: url })).command.ended;
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /^The database was written by a newer version of Foyer \(migration 9_next\)\..*\n$/,
    );
  });

  it("stops its embedded database when the port is taken", async () => {
    const taken = createServer();
    onTestFinished(() => void taken.close());
    const cwd = scratchFolder();
    const settings = {
      PORT: String(await listenOnLoopback(taken)),
      DATABASE_URL: "",
      FOYER_DATA_DIR: "data",
    };
    const { code, stderr } = await (await start(settings, cwd)).command.ended;
    expect(code).toBe(1);
    expect(stderr).toMatch(/^Port \d+ is already in use\..*\n$/);
    expect(existsSync(path.join(cwd, "data/postgres/18/PG_VERSION"))).toBe(true);
    expect(existsSync(path.join(cwd, "data/postgres/18/postmaster.pid"))).toBe(false);
  });
});
