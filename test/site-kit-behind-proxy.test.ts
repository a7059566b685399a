// A site with the console's settings, behind real proxies, which pick a server by the name in Host and pass it on whole.
import { parse } from "dotenv";
import express from "express";
import { requireCapability } from "foyer-site/node";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { freePorts } from "@/e2e/support/program";
import { siteSettings } from "@/lib/flows/admin/snippets";
import { serve } from "@/site-kit/test/fake-hub";
import { Client } from "./client";
import { useHub } from "./hub";
import { isSkipped, runProgram } from "./proxies/programs";
import { addSite } from "./site-api";

const hub = useHub();
afterEach(() => void vi.unstubAllEnvs());

const BLOCKS = {
  nginx: (host: string, port: number, appPort: number) => `
    server { listen ${port}; return 421; }
    server {
      listen ${port};
      server_name ${host};
      location / { proxy_pass http://127.0.0.1:${appPort}; proxy_set_header Host $http_host; }
    }`,
  caddy: (host: string, port: number, appPort: number) =>
    `http://${host}:${port} {\nreverse_proxy 127.0.0.1:${appPort}\n}`,
};

for (const name of ["nginx", "caddy"] as const) {
  it.skipIf(isSkipped(name))(`keeps a non-member out behind ${name}, whatever port Host names`, async () => {
    const site = await addSite(hub, "members-only");
    const [member, stranger] = [await site.member("subscriber"), await hub.signedIn()];
    const settings = parse(siteSettings(await site.record(), site.key));
    for (const [setting, value] of Object.entries(settings)) vi.stubEnv(setting, value);
    vi.stubEnv("FOYER_INTERNAL_URL", `http://127.0.0.1:${hub.port}`);
    const app = express().use(
      requireCapability("read"),
      (_request, response) => void response.send("let in"),
    );
    const port = await freePorts();
    const proxy = await runProgram(name, BLOCKS[name](site.sibling, port, await serve(app)), port);
    onTestFinished(() => proxy.stop());

    const visitor = new Client(port, `https://${site.sibling}`);
    const open = ({ cookieHeader: cookie }: Client, host: string) =>
      visitor.get("/", { headers: { cookie, host } });
    expect((await open(member, site.sibling)).text).toBe("let in");
    expect((await open(stranger, site.sibling)).status).toBe(403);
    expect((await open(stranger, `${site.sibling}:99999`)).status).toBe(400);

    vi.stubEnv("FOYER_SITE_ORIGIN", `https://${site.sibling}`);
    expect((await open(stranger, `${site.sibling}:99999`)).status).toBeOneOf([400, 403]);
  });
}
