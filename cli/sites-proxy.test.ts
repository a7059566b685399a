import { beforeEach, expect, it, vi } from "vitest";
import { COMMAND_LINE } from "@/lib/domain/access/authority";
import { createSite } from "@/lib/flows/admin/sites";
import { useHub } from "@/test/hub";
import { commandsOf } from "@/test/in-process-command";
import { documentedBlocks } from "@/test/proxies/programs";
import { addSite, settled } from "@/test/site-api";
import { addSitesCommands } from "./sites";

const hub = useHub();
const { json, text } = commandsOf(addSitesCommands);
const print = (site: string, proxy: string, ...more: string[]) =>
  text("sites", "proxy-config", site, "--for", proxy, "--upstream", "127.0.0.1:8080", ...more);
const reminders = vi.spyOn(console, "error").mockImplementation(() => undefined);
beforeEach(() => void reminders.mockClear());

it("prints the examples of docs/forward-auth.md", async () => {
  hub.configure({
    FOYER_ORIGIN: "https://id.example.com",
    FOYER_COOKIE_DOMAIN: "example.com",
    FOYER_SIMULATOR_URL: "",
    PORT: "3000",
  });
  await settled(
    createSite(COMMAND_LINE, {
      name: "Wiki",
      hosts: ["wiki.example.com", "wiki.example.org"],
      policy: "open",
    }),
  );
  for (const proxy of ["nginx", "caddy"] as const)
    expect(await print("wiki", proxy)).toBe(documentedBlocks(proxy).join("\n\n"));
});

it("gives Traefik a guarded router for each host, and the handoff on a mapped one", async () => {
  const { slug, sibling, mapped } = await addSite(hub);
  const config = await print(slug, "traefik", "--port", "8443", "--hub", "foyer:3000");
  const rules = Array.from(config.matchAll(/rule: "(.*)"/g), ([, rule]) => rule!);
  expect(rules.filter((rule) => rule.includes(sibling))).toEqual([`Host(\`${sibling}\`)`]);
  expect(rules).toContain(`Host(\`${mapped}\`) && PathPrefix(\`/auth/foyer/\`)`);
  expect(config).toContain('address: "http://foyer:3000/api/verify/redirect/cors"');
  expect(config).toContain(`X-Forwarded-Host: "${sibling}:8443"`);
  for (const [, used] of config.matchAll(/(?:service: |middlewares: \[)(.*?)\]?$/gm))
    for (const name of used!.split(", ")) expect(config).toContain(`\n    ${name}:\n`);
});

it("serves a sibling that is not registered, and says what that means and what the hub lacks", async () => {
  hub.configure({ FOYER_TRUSTED_PROXIES: "", HOST: "0.0.0.0" });
  expect(
    await json(..."sites proxy-config blog.example.test --for caddy --upstream [::1]:80".split(" ")),
  ).toEqual({
    proxy: "caddy",
    hosts: ["blog.example.test"],
    config: expect.stringContaining(`forward_auth 127.0.0.1:${hub.port}`),
  });
  expect(reminders.mock.calls.join()).toMatch(/anyone with an account.*FOYER_TRUSTED_PROXIES/);
});

it("leaves TLS out for a hub on http", async () => {
  hub.configure({ FOYER_ORIGIN: "http://id.foyer.localhost:3000", FOYER_COOKIE_DOMAIN: "foyer.localhost" });
  expect(await print("app.foyer.localhost", "caddy", "--port", "8000")).toMatch(
    /^http:\/\/app.foyer.localhost:8000 \{/,
  );
  for (const proxy of ["nginx", "haproxy", "traefik"])
    expect(await print("app.foyer.localhost", proxy)).not.toMatch(/\b(ssl|tls|https)\b/);
});

it.each([
  [
    "upstream",
    ["app", "http://app:80", "app:80/path", "app:99999", "app:80; deny all", "$host:80", "[1]:80"],
  ],
  ["hub", ["https://id.example.test"]],
  ["port", ["0", "65536", "80 ssl"]],
  ["public", ["static/", "/static/*", "/a/../b", '/a"', "//", "/a\n"]],
  ["behind", ["cloudflare", "10.0.0.0/33", "0.0.0.0/0"]],
])("refuses a bad --%s", async (field, values) => {
  for (const value of values)
    await expect(print("blog.example.test", "nginx", `--${field}`, value), value).rejects.toMatchObject({
      details: { field },
    });
});

it("refuses the hub itself, an unknown site and an unknown proxy", async () => {
  await expect(print("hub", "nginx")).rejects.toMatchObject({ code: "INVALID_REQUEST" });
  await expect(print("other.test", "nginx")).rejects.toMatchObject({ code: "SITE_NOT_FOUND" });
  await expect(print("blog.example.test", "apache")).rejects.toThrow(/nginx, caddy, traefik, haproxy/);
});
