import { fork, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { expect } from "vitest";
import { freePorts, inProject, type Settings } from "@/e2e/support/program";
import { Client } from "@/test/client";
import { HUB } from "@/test/hub";
import { bearer } from "@/test/site-api";

/** One real process of the built hub. Its IPC channel ends it when a test run is interrupted. */
export class Instance {
  port = 0;
  output = "";
  settings: Settings = {};
  private child?: ChildProcess;
  private ended?: Promise<unknown>;

  async start() {
    this.port ||= await freePorts();
    const env = { ...this.settings, PORT: String(this.port) } as unknown as NodeJS.ProcessEnv;
    const options = { env, cwd: this.settings.FOYER_DATA_DIR, execArgv: [], silent: true };
    const child = (this.child = fork(inProject("dist/server.js"), options));
    for (const stream of [child.stdout!, child.stderr!]) stream.on("data", (bytes) => (this.output += bytes));
    this.ended = once(child, "close");
    const [message] = (await Promise.race([once(child, "message"), this.ended])) as unknown[];
    if (message !== "ready") throw new Error(`The hub did not start:\n${this.output}`);
  }

  kill() {
    this.child?.kill("SIGKILL");
    return this.ended;
  }

  browser = () => new Client(this.port, HUB);
  app = () => new Client(this.port, HUB, "app");

  /** The same browser, with a load balancer sending it here. */
  serving(client: Client) {
    const { cookies, address, headers } = client;
    return Object.assign(new Client(this.port, HUB, client.kind), { cookies, address, headers });
  }

  /** Asks as a site would, with the cookies that the browser has at this moment. */
  check(browser: Client, path = "/api/session") {
    return this.app().get(path, { headers: { cookie: browser.cookieHeader } });
  }

  async metric(name: string) {
    const { text } = await this.app().get("/metrics", bearer(this.settings.FOYER_METRICS_TOKEN!));
    return Number(new RegExp(`^${name} (.+)$`, "m").exec(text)?.[1]);
  }

  untilCacheIs(state: "trusted" | "distrusted") {
    return expect.poll(() => this.metric("foyer_change_notices_arriving")).toBe(Number(state === "trusted"));
  }

  /** Resolves with the headers, while `text` goes on growing. */
  openEvents(browser: Client) {
    const headers = { host: new URL(HUB).host, cookie: browser.cookieHeader };
    const request = get({ host: "127.0.0.1", port: this.port, path: "/api/events", headers, agent: false });
    const stream = {
      text: "",
      close: () => request.destroy(),
      response: new Promise<IncomingMessage>((resolve) => request.on("response", resolve)),
    };
    request.on("error", () => undefined);
    request.on("response", (response) => response.on("data", (bytes) => (stream.text += bytes)));
    return stream;
  }
}
