import { describe, expect, it } from "vitest";
import { useHub } from "@/test/hub";
import { IMAGE, KINDS, NAVIGATION, PREFLIGHT, useGuardedApp } from "./guarded-app";
import { isSkipped, movedTo, releasedBlocks } from "./programs";

const hub = useHub({ FOYER_TRUSTED_PROXIES: "127.0.0.1" });

for (const name of ["nginx", "caddy"] as const) {
  describe.skipIf(isSkipped(name))(`the first release's ${name} blocks`, () => {
    const guarded = useGuardedApp(hub, name, (places) => movedTo(releasedBlocks(name), places));

    it.each(KINDS)("still let a member of a %s host in", async (kind) => {
      const member = await guarded.site.member("editor");
      const headers = { cookie: await guarded.cookieOf(member, kind) };
      expect((await guarded.send(kind, "/", { headers })).json.headers["remote-user"]).toBe(member.id);
    });

    it.each(KINDS)("let no preflight through to a %s host, whatever a visitor adds", async (kind) => {
      const headers = {
        ...PREFLIGHT,
        "x-forwarded-method": "OPTIONS",
        "x-forwarded-uri": "/api/verify/cors",
      };
      for (const method of ["OPTIONS", "GET", "POST"]) {
        for (const path of ["/", "/cors", "/?/cors", "/../cors", "/api/verify/cors", "/_foyer_verify/cors"])
          expect([302, 400], path).toContain((await guarded.send(kind, path, { method, headers })).status);
      }
      expect(guarded.app.received).toEqual([]);
    });

    it.each(KINDS)("refuse a non-member of a %s host with 403", async (kind) => {
      const stranger = await hub.signedIn();
      const cookie = await guarded.cookieOf(stranger, kind);
      expect((await guarded.send(kind, "/", { headers: { cookie } })).status).toBe(403);
      const reply = await guarded.send(kind, "/", { headers: { cookie, ...NAVIGATION } });
      // That nginx block shows its own page.
      expect([reply.status, reply.body.includes(stranger.user.email)]).toEqual([403, name !== "nginx"]);
      expect(guarded.app.received).toEqual([]);
    });

    it("end an image's request on a mapped host with 401 and no cookie", async () => {
      let reply = await guarded.send("mapped", "/a.png", { headers: IMAGE });
      if (name === "nginx")
        reply = await guarded.send("mapped", reply.headers.location!.slice(guarded.origin("mapped").length), {
          headers: IMAGE,
        });
      expect([reply.status, reply.headers["set-cookie"]]).toEqual([401, undefined]);
    });

    it.runIf(name === "caddy")("judge a request with thousands of headers by all of them", async () => {
      const junk = Object.fromEntries(Array.from({ length: 2100 }, (_, index) => [`d${index}`, "1"]));
      const cookie = await guarded.cookieOf(await hub.signedIn(), "sibling");
      const { json } = await guarded.send("sibling", "/", { headers: { cookie, ...junk } });
      expect(json.error.code).toBe("NOT_A_MEMBER");
      // Without the proxy's own headers, which come last, this would lead to the first page.
      expect((await guarded.send("sibling", "/deep", { headers: junk })).headers.location).toContain(
        "%2Fdeep",
      );
    });
  });
}
