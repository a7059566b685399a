import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { beforeAll, describe, expect, it } from "vitest";
import { addSitesCommands } from "@/cli/sites";
import { db } from "@/lib/platform/db/client";
import { freePort } from "@/lib/platform/process/listen";
import { HUB, useHub } from "@/test/hub";
import { commandsOf } from "@/test/in-process-command";
import { settled } from "@/test/site-api";
import { IMAGE, KINDS, NAVIGATION, PREFLIGHT, useGuardedApp } from "./guarded-app";
import { isSkipped, type Places, type Program } from "./programs";

// Only Linux routes all of 127/8.
const CDN = "127.0.0.7";
const hub = useHub({ FOYER_TRUSTED_PROXIES: `127.0.0.1,${CDN}` });
const { text } = commandsOf(addSitesCommands);

const print = (name: Program, { slug, port, appPort }: Places & { slug: string }, more: string) =>
  text(
    ...`sites proxy-config ${slug} --for ${name} --upstream 127.0.0.1:${appPort} --port ${port} ${more}`.split(
      " ",
    ),
  );

const identityIn = (headers: object) => Object.keys(headers).filter((name) => /^remote[-_]/.test(name));
const FORGED = Object.fromEntries(
  ["Remote-User", "Remote-Email", "Remote-Email-Verified", "Remote-Name", "Remote-Groups", "Remote_User"].map(
    (name) => [name, "forged"],
  ),
);

for (const name of ["nginx", "caddy", "haproxy"] as const) {
  describe.skipIf(isSkipped(name))(`what foyer sites proxy-config prints, run by ${name}`, () => {
    const guarded = useGuardedApp(hub, name, (places) =>
      print(name, places, `--public /robots.txt /static/ --behind ${CDN}`),
    );

    describe.each(KINDS)("on a %s host", (kind) => {
      let member: Awaited<ReturnType<typeof guarded.site.member>>;
      let cookie: string;
      const send = (path: string, options?: Parameters<typeof guarded.send>[2]) =>
        guarded.send(kind, path, options);
      const signIn = () =>
        kind === "mapped" ? `${guarded.origin(kind)}/auth/foyer/start?` : `${HUB}/login?`;

      beforeAll(async () => {
        member = await guarded.site.member("editor");
        cookie = await guarded.cookieOf(member, kind);
      });

      it("gives the app the hub's headers and its own cookies, and nothing forged", async () => {
        const headers = {
          ...FORGED,
          "x-forwarded-host": "forged",
          cookie: `a=1%2B; ${cookie}; ${cookie}; z=2`,
        };
        const { json, body } = await send("/a%20b?c=d+e", { headers });
        expect(body).not.toContain("forged");
        expect(json).toMatchObject({
          url: "/a%20b?c=d+e",
          headers: {
            host: new URL(guarded.origin(kind)).host,
            "remote-user": member.id,
            "remote-email": member.user.email,
            "remote-email-verified": "true",
            "remote-groups": "editor",
            "x-forwarded-proto": "https",
            cookie: "a=1%2B; z=2",
          },
        });
        await settled(db().user.update({ where: { id: member.id }, data: { emailVerified: false } }));
        for (const claim of [{ "remote-email-verified": "true" }, { connection: "Remote-Email-Verified" }])
          expect(
            (await send("/", { headers: { cookie, ...claim } })).json.headers["remote-email-verified"],
          ).toBe("false");
      });

      it("passes every method with its body", async () => {
        for (const method of ["POST", "PUT", "PATCH", "DELETE", "OPTIONS", "PROPFIND"]) {
          const { json } = await send("/", {
            method,
            headers: { cookie, "content-length": "4" },
            body: "text",
          });
          expect(json).toMatchObject({ method, body: "text", headers: { "remote-user": member.id } });
        }
        expect((await send("/", { method: "HEAD", headers: { cookie } })).status).toBe(200);
        expect((await send("/", { method: "HEAD", headers: IMAGE })).status).toBe(401);
      });

      it.each([{}, { "transfer-encoding": "chunked" }, { expect: "100-continue" }])(
        "passes a big upload with %j",
        async (headers) => {
          const body = Buffer.alloc(12_000_000, "x");
          expect((await send("/", { method: "POST", headers: { cookie, ...headers }, body })).json.size).toBe(
            body.length,
          );
        },
      );

      it("streams an upload and an answer as they come", async () => {
        const upload = guarded.open(kind, "/upload", { method: "POST", headers: { cookie } });
        upload.write("begun");
        await expect.poll(() => guarded.app.received).toEqual(["/upload"]);
        ((await once(upload.end(), "response"))[0] as IncomingMessage).resume();

        const [events] = await once(guarded.open(kind, "/events", { headers: { cookie } }).end(), "response");
        expect(String(await once(events, "data"))).toBe("data: first\n\n");
        guarded.app.streams.pop()!.end();
      });

      it("opens a WebSocket for a member alone, and no tunnel for unchecked HTTP/2", async () => {
        const headers = {
          connection: "Upgrade",
          upgrade: "websocket",
          "sec-websocket-version": "13",
          "sec-websocket-key": "dGhlIHNhbXBsZSBub25jZQ==",
        };
        expect(
          (await send("/socket", { headers: { ...headers, "sec-fetch-mode": "websocket" } })).status,
        ).toBe(401);
        expect(guarded.app.received).toEqual([]);

        const opening = guarded.open(kind, "/socket", { headers: { ...headers, cookie } }).end();
        const [, socket, head] = (await once(opening, "upgrade")) as [unknown, Socket, Buffer];
        let heard = String(head);
        socket.on("data", (bytes) => (heard += bytes)).write("ping");
        await expect.poll(() => heard).toContain(`${member.user.email}ping`);
        socket.destroy();

        const plain = await send("/", { headers: { connection: "Upgrade", upgrade: "h2c", cookie } });
        expect([plain.status, plain.json.headers.upgrade]).toEqual([200, undefined]);
      });

      it("passes long URLs and big cookies, in both directions", async () => {
        const [url, own] = [`/?q=${"u".repeat(24_000)}`, `own=${"c".repeat(24_000)}`];
        const { json } = await send(url, { headers: { cookie: `${cookie}; ${own}` } });
        expect([json.url === url, json.headers.cookie === own]).toEqual([true, true]);
        expect((await send("/big-cookies", { headers: { cookie } })).headers["set-cookie"]).toHaveLength(5);
        expect((await send(url)).headers.location).toContain(signIn());
      });

      it("leaves the app its own Authorization header and its own refusals", async () => {
        for (const authorization of ["Bearer own", "Bearer my_foyer_token", "Basic Zm95ZXJfOmI="])
          expect((await send("/", { headers: { cookie, authorization } })).json.headers).toMatchObject({
            authorization,
          });
        for (const status of [401, 403])
          expect(await send(`/status/${status}`, { headers: { cookie } })).toMatchObject({
            status,
            body: "the app's own",
          });
      });

      it("sends a signed-out navigation to sign in and back to its port, and gives the rest 401", async () => {
        const path = `/a%20b?${"a=/&".repeat(900)}`;
        for (const headers of [NAVIGATION, {}]) {
          const reply = await send(path, { headers });
          expect([reply.status, reply.headers.location]).toEqual([302, expect.stringContaining(signIn())]);
          expect(new URL(reply.headers.location!).searchParams.get("return_to")).toBe(
            guarded.origin(kind) + path,
          );
        }
        expect((await send("/a.png", { headers: IMAGE })).status).toBe(401);
        const { origin } = PREFLIGHT;
        expect(
          await send("/", {
            method: "POST",
            headers: { origin, "sec-fetch-mode": "cors", "sec-fetch-dest": "empty" },
            body: "{}",
          }),
        ).toMatchObject({
          status: 401,
          headers: { "access-control-allow-origin": origin },
          json: { error: { code: "UNAUTHENTICATED" } },
        });
        expect(guarded.app.received).toEqual([]);
      });

      it("lets a true preflight through with no identity, and nothing that only looks like one", async () => {
        for (const [method, headers] of [
          ["OPTIONS", {}],
          ["OPTIONS", { origin: PREFLIGHT.origin }],
          ["OPTIONS", { ...PREFLIGHT, origin: "https://other.test" }],
          ["OPTIONS", { ...PREFLIGHT, "x-http-method-override": "GET" }],
          ["GET", { ...PREFLIGHT, "x-forwarded-method": "OPTIONS" }],
          ["POST", { ...PREFLIGHT, "x-forwarded-method": "OPTIONS" }],
        ] as const)
          expect((await send("/", { method, headers })).status).toBe(302);
        expect(guarded.app.received).toEqual([]);

        for (const more of [{}, { cookie }]) {
          const { json } = await send("/api", {
            method: "OPTIONS",
            headers: { ...PREFLIGHT, ...FORGED, ...more },
          });
          expect([json.method, identityIn(json.headers)]).toEqual(["OPTIONS", []]);
        }
      });

      it("tells a non-member who they are, and offers to switch", async () => {
        const stranger = await hub.signedIn();
        const cookie = await guarded.cookieOf(stranger, kind);
        const page = await send("/a?b=c", { headers: { ...NAVIGATION, cookie } });
        expect([page.status, page.headers["content-type"]]).toEqual([403, "text/html; charset=utf-8"]);
        expect(page.body).toContain(`You are signed in as ${stranger.user.email}.`);
        expect(page.body).toContain(
          `${HUB}/logout?return_to=${encodeURIComponent(`${guarded.origin(kind)}/a?b=c`)}`,
        );

        const open = "blog.example.test";
        const junk = Object.fromEntries(Array.from({ length: 2100 }, (_, index) => [`a${index}`, "1"]));
        expect(await send("/", { headers: { cookie, "x-forwarded-host": open } })).toMatchObject({
          status: 403,
          json: { error: { code: "NOT_A_MEMBER" } },
        });
        await send("/", { headers: { cookie, host: open } });
        await send("/", { headers: { cookie, ...junk } }).catch(() => undefined);
        await send("/auth/foyer/..%2f..%2fsecret", { headers: { cookie } });
        expect(guarded.app.received).toEqual([]);
      });

      it("opens the public paths to anyone as nobody, and no path around them", async () => {
        for (const path of [
          ...["/robots.txt/x", "/robotsatxt", "/static", "/staticx/a", "/a?/static/", "/a/../static/b"],
          ...[
            "/static/../a",
            "/static/%2e%2e/a",
            "/static/..%2fa",
            "/static/..;/a",
            "/static/.%2E/a",
            "/static/..\\a",
          ],
        ])
          expect((await send(path)).status, path).toBe(302);
        expect(guarded.app.received).toEqual([]);

        for (const path of [
          "/robots.txt",
          "/robots.txt?a=../b",
          "/static/",
          "/static/a%20b/%C3%BC.min.js?v=1",
        ]) {
          const { json } = await send(path, { headers: { ...FORGED, cookie: `${cookie}; a=1` } });
          expect([json.url, identityIn(json.headers), json.headers.cookie]).toEqual([path, [], "a=1"]);
        }
      });
    });

    it("completes a mapped host's handoff on its port", async () => {
      const member = await guarded.site.member("author");
      const start = await guarded.send("mapped", "/auth/foyer/start?return_to=/page", {
        headers: NAVIGATION,
      });
      const { pathname, search, origin } = (await member.get(start.headers.location!)).location!;
      const cookie = start.headers["set-cookie"]![0]!.split(";")[0]!;
      const callback = await guarded.send("mapped", pathname + search, { headers: { cookie } });
      expect([origin, callback.headers.location]).toEqual([guarded.origin("mapped"), `${origin}/page`]);
    });

    it.runIf(process.platform === "linux")(
      "takes the visitor's address from the CDN, and from nobody else",
      async () => {
        const member = await guarded.site.member("author");
        const cookie = await guarded.cookieOf(member, "sibling");
        hub.configure({ FOYER_SESSION_BIND_ADDRESS: "true" });
        const statusFrom = async (localAddress: string, chain: string) =>
          (
            await guarded.send("sibling", "/", {
              localAddress,
              headers: { cookie, "x-forwarded-for": chain },
            })
          ).status;
        expect(await statusFrom(CDN, `192.0.2.1, ${member.address}`)).toBe(200);
        expect(await statusFrom(CDN, `${member.address}, 192.0.2.1`)).toBe(302);
        expect(await statusFrom("127.0.0.8", member.address)).toBe(302);
      },
    );
  });

  describe.skipIf(isSkipped(name))(`${name} while the hub is down`, () => {
    const guarded = useGuardedApp(hub, name, async (places) =>
      print(name, places, `--hub 127.0.0.1:${await freePort()} --public /health`),
    );

    it("lets nobody in, and still serves the public paths", async () => {
      const cookie = await guarded.cookieOf(await guarded.site.member("editor"), "sibling");
      expect((await guarded.send("sibling", "/", { headers: { cookie } })).status).toBe(
        name === "nginx" ? 500 : 502,
      );
      await guarded.send("sibling", "/health");
      expect(guarded.app.received).toEqual(["/health"]);
    });
  });
}
